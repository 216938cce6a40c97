//! A deterministic transducer from bytes to bytes, which stands in for the three passes.
//!
//! Where the text so far reaches one grammar state alone, or just one can read the next token, nothing
//! that follows can change the path up to there. Such a state is an *anchor*. Each node of this
//! transducer is an anchor with the bytes that were read since, and a step that finds the next anchor
//! writes all that lies between the two.
//!
//! OpenFst's choice between two anchors can hang on how the cost so far rounds. So under its ties the
//! transducer adds up that cost as OpenFst does, and a step holds only while it is small enough.

use hashbrown::HashMap;

use super::memo::Memo;
use super::scan::position_in_fours;
use super::ties::Addend;
use crate::fst::table::SliceInterner;

/// Names a node, and is where its slots begin. No node has the row zero.
pub(super) type Row = u16;

const ROWS: usize = 1 << Row::BITS;
/// This is odd, so its multiples are distinct rows. It is near the golden ratio of all rows, so
/// however many there are, they lie far apart.
const ROW_STEP: Row = 40_503;
/// The steps of more nodes than this would keep driving each other out of their slots.
const MOST_NODES: usize = ROWS / 4;
/// The most bytes that a node may have read since its anchor.
const MOST_PENDING: usize = 32;

/// What a step writes, the length of that, and the row that the step belongs to.
type Slot = [u8; 16];
const LENGTH: usize = size_of::<Slot>() - 3;
const OWNER: usize = LENGTH + 1;

/// The bytes that [`run`] may write, and the room that it needs for them.
const ROOM: usize = 1 << 13;
type Buffer = [u8; ROOM + size_of::<Slot>()];

/// Has a place for each sum of a row and a byte.
type Table<T> = [T; ROWS + 256];

#[derive(Clone, Copy)]
pub(super) struct Node {
    /// The set that holds the anchor.
    pub anchor: u32,
    /// How many bytes were read since.
    pub pending: usize,
}

#[derive(Clone, Copy)]
struct Step {
    next: Row,
    text: u32,
    addend: Addend,
}

/// Where a sweep is.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub row: Row,
    /// The line's cost up to the anchor, under OpenFst's ties.
    pub sum: f32,
}

pub(super) struct OnePass {
    /// The step that was last taken of all those with one sum of row and byte.
    slots: Box<Table<Slot>>,
    /// The row that each slot leads to. Each step waits for this load alone, so it is kept small.
    targets: Box<Table<Row>>,
    /// What each slot does to the cost, if that is kept.
    addends: Option<Box<Table<Addend>>>,
    /// From a row and a byte to the number of their step.
    numbers: Memo,
    steps: Vec<Step>,
    texts: SliceInterner<u8>,
    nodes: HashMap<Row, Node>,
    /// The row for an anchor's set, and for the token that showed it to be one, if any did.
    anchors: HashMap<(u32, Option<u32>), Row>,
    buffer: Box<Buffer>,
    /// The bytes at which it is full.
    capacity: usize,
}

impl OnePass {
    /// The memory that it takes from the start.
    pub fn least_bytes(keeps_cost: bool) -> usize {
        let addends = usize::from(keeps_cost) * size_of::<Table<Addend>>();
        size_of::<Table<(Slot, Row)>>() + size_of::<Buffer>() + addends
    }

    pub fn new(capacity: usize, keeps_cost: bool) -> Self {
        let (numbers, steps, texts, nodes, anchors) = Default::default();
        Self {
            slots: zeroed(),
            targets: zeroed(),
            addends: keeps_cost.then(zeroed),
            numbers,
            steps,
            texts,
            nodes,
            anchors,
            buffer: zeroed(),
            capacity,
        }
    }

    pub fn bytes(&self) -> usize {
        let steps = self.numbers.bytes() + size_of_val(&self.steps[..]);
        let fixed = Self::least_bytes(self.addends.is_some());
        fixed + steps + self.texts.bytes() + 64 * self.nodes.len()
    }

    pub fn is_full(&self) -> bool {
        self.nodes.len() >= MOST_NODES || self.steps.len() >= ROWS || self.bytes() > self.capacity
    }

    pub fn node(&self, row: Row) -> Node {
        self.nodes[&row]
    }

    /// The row of the anchor that `set` holds.
    pub fn anchor(&mut self, set: u32) -> Row {
        self.named((set, None), 0)
    }

    /// The row of that anchor, after a token of `length` bytes.
    pub fn after_anchor(&mut self, set: u32, token: u32, length: usize) -> Row {
        self.named((set, Some(token)), length)
    }

    fn named(&mut self, name: (u32, Option<u32>), pending: usize) -> Row {
        let node = Node { anchor: name.0, pending };
        *self.anchors.entry(name).or_insert_with(|| add_node(&mut self.nodes, node))
    }

    /// Takes the steps that are in their slots, and gives how many bytes they read.
    pub fn follow(&mut self, place: &mut Place, bytes: &[u8], output: &mut Vec<u8>) -> usize {
        let (Self { slots, targets, addends, buffer, .. }, mut done) = (self, 0);
        for block in bytes.chunks(ROOM / LENGTH) {
            let (read, written) = match addends {
                Some(addends) => run(slots, targets, |at| Some(addends[at]), place, block, buffer),
                None => run(slots, targets, |_| None, place, block, buffer),
            };
            output.extend_from_slice(&buffer[..written]);
            done += read;
            if read < block.len() {
                break;
            }
        }
        done
    }

    /// Takes a step that is not in its slot, if it is known and holds.
    pub fn recall(&mut self, place: Place, byte: u8, output: &mut Vec<u8>) -> Option<Place> {
        let (number, _) = self.numbers.get((place.row.into(), byte.into()))?;
        let step = Some(self.steps[number as usize]).filter(|it| it.addend.holds_at(place.sum))?;
        output.extend_from_slice(self.texts.get(step.text));
        self.occupy(place.row, byte, step);
        let sum = if byte == b'\n' { 0.0 } else { place.sum + step.addend.weight };
        Some(Place { row: step.next, sum })
    }

    /// Adds a step that writes `text` and leads to `next`. Tells whether it fits in a slot.
    pub fn add_step(&mut self, row: Row, byte: u8, next: Row, text: &[u8], addend: Addend) -> bool {
        let step = Step { next, text: self.texts.intern(text), addend };
        self.numbers.insert((row.into(), byte.into()), (self.steps.len() as u32, 0));
        self.steps.push(step);
        self.occupy(row, byte, step);
        text.len() <= LENGTH
    }

    /// Adds a step that comes to no anchor yet. Half of the nodes are kept for the anchors.
    pub fn add_pending_step(&mut self, row: Row, byte: u8) {
        let Node { anchor, pending } = self.node(row);
        if pending < MOST_PENDING && self.nodes.len() < MOST_NODES / 2 {
            let next = add_node(&mut self.nodes, Node { anchor, pending: pending + 1 });
            self.add_step(row, byte, next, &[], Addend::NOTHING);
        }
    }

    fn occupy(&mut self, row: Row, byte: u8, step: Step) {
        let text = self.texts.get(step.text);
        // Only `recall` starts the cost afresh.
        if text.len() <= LENGTH && (byte != b'\n' || self.addends.is_none()) {
            let place = usize::from(row) + usize::from(byte);
            let slot = &mut self.slots[place];
            slot[..text.len()].copy_from_slice(text);
            slot[LENGTH] = text.len() as u8;
            slot[OWNER..].copy_from_slice(&row.to_ne_bytes());
            self.targets[place] = step.next;
            self.addends.iter_mut().for_each(|addends| addends[place] = step.addend);
        }
    }
}

fn add_node(nodes: &mut HashMap<Row, Node>, node: Node) -> Row {
    let row = (nodes.len() as Row + 1).wrapping_mul(ROW_STEP);
    nodes.insert(row, node);
    row
}

/// Runs up to the first step that is not in its slot, or does not hold. Gives how many bytes it read
/// and wrote.
#[inline(never)]
fn run(
    slots: &Table<Slot>,
    targets: &Table<Row>,
    addend_at: impl Fn(usize) -> Option<Addend>,
    place: &mut Place,
    bytes: &[u8],
    buffer: &mut Buffer,
) -> (usize, usize) {
    let (mut current, mut sum, mut written) = (usize::from(place.row), place.sum, 0);
    let read = position_in_fours(bytes.as_chunks::<4>(), |&byte| {
        let byte = usize::from(byte);
        let slot = &slots[byte + current];
        if usize::from(Row::from_ne_bytes([slot[OWNER], slot[OWNER + 1]])) != current {
            return true;
        }
        if let Some(addend) = addend_at(byte + current) {
            if !addend.holds_at(sum) {
                return true;
            }
            sum += addend.weight;
        }
        // Copying the whole slot takes no branch, and the next step overwrites the excess.
        buffer[written % ROOM..][..slot.len()].copy_from_slice(slot);
        written += usize::from(slot[LENGTH]);
        current = targets[byte..][current].into();
        false
    });
    *place = Place { row: current as Row, sum };
    (read.unwrap_or(bytes.len()), written)
}

/// An array that never stands on the stack, and whose pages are touched only as they are used.
fn zeroed<T: Clone + Default, const N: usize>() -> Box<[T; N]> {
    vec![T::default(); N].try_into().unwrap_or_else(|_| unreachable!("it has N items"))
}
