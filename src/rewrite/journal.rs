//! Lets threads share what they learn about a grammar.
//!
//! Each thread has tables of its own, so that a look-up takes no lock and meets no other core's
//! writes. Now and then it adds its new steps to a common journal, and copies in those of the others.
//! Copying a step takes about a third of the time of working it out, so that pays only for steps that
//! most threads will need. Those are the first that are met.
//!
//! Threads number their sets, edges and pieces in the order in which they meet them. The journal
//! numbers them by their place in it, and each thread translates. A step's result depends on nothing
//! but its contents, so it makes no difference who worked it out.

use std::sync::{Arc, Mutex};

use super::backward::{Backward, Move, Step};
use super::forward::{Edge, Forward, Member};
use super::links::{Link, NO_LINKS};
use super::memo::Pair;
use super::pieces::Pieces;
use super::viterbi::{Entry, Margin};
use crate::StateId;
use crate::fst::graph::Groups;

/// How many steps a thread learns between two visits to the journal.
const STEPS_PER_VISIT: usize = 64;
/// After this many visits, the new steps are too rare to share.
const MOST_PAGES: usize = 64;

/// It holds the warm-up alone: once it is full, each thread goes on by itself.
pub(super) struct Journal {
    pages: Vec<Page>,
    /// The bytes that may still be added.
    room: usize,
}

pub(super) type SharedJournal = Arc<Mutex<Journal>>;

impl Journal {
    pub fn shared(room: usize) -> SharedJournal {
        Arc::new(Mutex::new(Self { pages: Vec::new(), room }))
    }
}

/// What one visit added, in the journal's numbers. Each field refers only to those above it.
#[derive(Default)]
struct Page {
    pieces: Groups<u32>,
    links: Groups<Link>,
    sets: Groups<StateId>,
    members: Groups<Member>,
    edges: Vec<Edge>,
    /// A set and a label, and their edge.
    forward_steps: Vec<(Pair, u32)>,
    lists: Groups<Entry>,
    moves: Groups<Pair>,
    margins: Vec<Margin>,
    backward_steps: Vec<Step>,
}

impl Page {
    fn bytes(&self) -> usize {
        fn of<T>(groups: &Groups<T>) -> usize {
            size_of_val(&groups.offsets[..]) + size_of_val(&groups.members[..])
        }
        let forward = of(&self.links) + of(&self.sets) + of(&self.members);
        let steps = size_of_val(&self.forward_steps[..]) + size_of_val(&self.backward_steps[..]);
        let backward = of(&self.lists) + of(&self.moves) + size_of_val(&self.margins[..]);
        size_of::<Self>()
            + of(&self.pieces)
            + size_of_val(&self.edges[..])
            + forward
            + steps
            + backward
    }
}

fn each<T>(groups: &Groups<T>) -> impl Iterator<Item = &[T]> {
    (0..groups.len() as u32).map(|group| groups.get(group))
}

fn push<T>(groups: &mut Groups<T>, members: impl IntoIterator<Item = T>) {
    groups.members.extend(members);
    groups.end_group();
}

/// Translates between a thread's numbers for one kind of thing and the journal's.
#[derive(Default)]
struct Numbering {
    shared: Vec<u32>,
    own: Vec<u32>,
    /// The thread's things below this number are all in the journal.
    written: u32,
}

const UNSHARED: u32 = u32::MAX;

impl Numbering {
    /// Notes that the journal's next thing has the number `own` here.
    #[inline]
    fn add(&mut self, own: u32) {
        if self.shared.len() <= own as usize {
            self.shared.resize(2 * own as usize + 1, UNSHARED);
        }
        self.shared[own as usize] = self.own.len() as u32;
        self.own.push(own);
    }

    /// Adds each thing below `count` that the journal lacks, and has `write` put it there.
    fn add_new(&mut self, count: usize, mut write: impl FnMut(u32)) {
        for own in std::mem::replace(&mut self.written, count as u32)..count as u32 {
            if self.lacks(own) {
                self.add(own);
                write(own);
            }
        }
    }

    fn lacks(&self, own: u32) -> bool {
        self.shared.get(own as usize).is_none_or(|&shared| shared == UNSHARED)
    }

    #[inline]
    fn shared(&self, own: u32) -> u32 {
        self.shared[own as usize]
    }

    #[inline]
    fn own(&self, shared: u32) -> u32 {
        self.own[shared as usize]
    }
}

/// One thread's tables.
pub(super) struct Own<'a> {
    pub forward: &'a mut Forward,
    pub backward: &'a mut Backward,
    pub pieces: &'a mut Pieces,
}

/// One thread's use of a journal. It must end when that thread's tables are cleared.
pub(super) struct Subscription {
    journal: SharedJournal,
    pages_read: usize,
    steps_learned: usize,
    /// The forward steps that are still to be written, and the first such backward step.
    forward_steps: Vec<(Pair, u32)>,
    first_backward_step: usize,
    pieces: Numbering,
    links: Numbering,
    sets: Numbering,
    edges: Numbering,
    lists: Numbering,
}

impl Subscription {
    pub fn new(journal: SharedJournal) -> Self {
        let (forward_steps, pieces, mut links, sets, edges, lists): (_, _, Numbering, _, _, _) =
            Default::default();
        links.add(NO_LINKS);
        Self {
            journal,
            pages_read: 0,
            // A thread that comes late reads the journal before it learns anything.
            steps_learned: STEPS_PER_VISIT,
            forward_steps,
            first_backward_step: 0,
            pieces,
            links,
            sets,
            edges,
            lists,
        }
    }

    pub fn note_forward_step(&mut self, key: Pair, edge: u32) {
        self.forward_steps.push((key, edge));
    }

    /// Counts a step that is not known, and tells whether it is time for a visit.
    #[inline]
    pub fn is_due(&mut self) -> bool {
        self.steps_learned += 1;
        // The rewriter holds the journal too.
        self.steps_learned > STEPS_PER_VISIT && Arc::strong_count(&self.journal) > 2
    }

    /// Reads the new pages and writes one, unless another thread is at it. Tells whether there is
    /// room for more.
    pub fn visit(&mut self, mut own: Own<'_>) -> bool {
        let journal = self.journal.clone();
        let Ok(mut journal) = journal.try_lock() else { return true };
        let learned = self.first_backward_step..own.backward.steps().len();
        for page in &journal.pages[self.pages_read..] {
            self.read_forward(page, &mut own);
            self.read_backward(page, own.backward);
        }
        if journal.room > 0 {
            let mut page = self.write_forward(&own);
            self.write_backward(&mut page, own.backward, &own.backward.steps()[learned]);
            journal.room = journal.room.saturating_sub(page.bytes());
            journal.pages.push(page);
            if journal.pages.len() == MOST_PAGES {
                journal.room = 0;
            }
        }
        (self.pages_read, self.steps_learned) = (journal.pages.len(), 0);
        self.first_backward_step = own.backward.steps().len();
        journal.room > 0
    }

    fn write_forward(&mut self, Own { forward, pieces, .. }: &Own<'_>) -> Page {
        let mut page = Page::default();
        self.pieces.add_new(pieces.len(), |piece| {
            push(&mut page.pieces, pieces.labels(piece).iter().copied());
        });
        // A list of links is numbered by where it begins.
        let (first, end) = (self.links.written.max(NO_LINKS + 1), forward.links.all().len() as u32);
        let next = |&list: &u32| (list < end).then(|| list + forward.links.get(list).len() as u32);
        for list in std::iter::successors(Some(first), next).take_while(|&list| list < end) {
            if self.links.lacks(list) {
                self.links.add(list);
                let shared = |link: &Link| Link { piece: self.pieces.shared(link.piece), ..*link };
                push(&mut page.links, forward.links.get(list).iter().map(shared));
            }
        }
        self.links.written = end;
        self.sets.add_new(forward.set_count(), |set| {
            push(&mut page.sets, forward.set(set).iter().copied());
        });
        self.edges.add_new(forward.edge_count(), |number| {
            let shared = |member: &Member| member.with_list(self.links.shared(member.list()));
            push(&mut page.members, forward.members(number).iter().map(shared));
            let edge = forward.edge(number);
            page.edges.push(Edge { next_set: self.sets.shared(edge.next_set), ..edge });
        });
        let shared =
            |((set, label), edge)| ((self.sets.shared(set), label), self.edges.shared(edge));
        page.forward_steps = self.forward_steps.drain(..).map(shared).collect();
        page
    }

    fn read_forward(&mut self, page: &Page, Own { forward, pieces, .. }: &mut Own<'_>) {
        each(&page.pieces)
            .for_each(|labels| self.pieces.add(pieces.number(labels.iter().copied())));
        let (mut links, mut members) = (Vec::new(), Vec::new());
        for list in each(&page.links) {
            links.clear();
            links.extend(
                list.iter().map(|link| Link { piece: self.pieces.own(link.piece), ..*link }),
            );
            self.links.add(forward.links.number(&links));
        }
        each(&page.sets).for_each(|states| self.sets.add(forward.number_set(states)));
        for (shared, &edge) in each(&page.members).zip(&page.edges) {
            members.clear();
            members.extend(
                shared.iter().map(|member| member.with_list(self.links.own(member.list()))),
            );
            let edge = Edge { next_set: self.sets.own(edge.next_set), ..edge };
            self.edges.add(forward.adopt_edge(&mut members, edge));
        }
        let own = |&((set, label), edge): &(Pair, u32)| {
            ((self.sets.own(set), label), self.edges.own(edge))
        };
        forward.memo.fetch(page.forward_steps.iter().map(|step| own(step).0));
        for (key, edge) in page.forward_steps.iter().map(own) {
            if forward.memo.peek(key).is_none() {
                forward.memo.insert(key, (forward.edge(edge).next_set, edge));
            }
        }
    }

    fn write_backward(&mut self, page: &mut Page, backward: &Backward, steps: &[Step]) {
        self.lists.add_new(backward.list_count(), |list| {
            push(&mut page.lists, backward.list(list).iter().copied());
        });
        for &step in steps {
            let moves = backward.moves_of(step);
            let shared = |own: &Move| (own.place, self.pieces.shared(own.piece()));
            push(&mut page.moves, backward.moves[moves.clone()].iter().map(shared));
            page.margins.extend(backward.margins.get(moves).unwrap_or_default());
            let (edge, list) = (self.edges.shared(step.edge), |own| self.lists.shared(own));
            page.backward_steps.push(step.renumbered(edge, list));
        }
    }

    fn read_backward(&mut self, page: &Page, backward: &mut Backward) {
        each(&page.lists).for_each(|entries| self.lists.add(backward.number_list(entries)));
        let own = |step: &Step| step.renumbered(self.edges.own(step.edge), |at| self.lists.own(at));
        backward.memo.fetch(page.backward_steps.iter().map(|step| own(step).key()));
        for (step, ends) in page.backward_steps.iter().zip(page.moves.offsets.windows(2)) {
            let range = ends[0] as usize..ends[1] as usize;
            let moves = page.moves.members[range.clone()].iter();
            let moves = moves.map(|&(place, piece)| (place, self.pieces.own(piece)));
            backward.adopt_step(own(step), moves, page.margins.get(range).unwrap_or_default());
        }
    }
}
