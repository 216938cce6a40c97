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
/// A row times this is the number of its node, from one.
const ROW_STEP_INVERSE: Row = ROW_STEP.wrapping_pow(Row::MAX as u32);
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

/// Each step waits for the one before it, so two texts are read faster side by side.
const MOST_LANES: usize = 2;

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

/// Whole lines on their way through the transducer.
pub(super) struct Lane<'a> {
    pub lines: &'a [u8],
    /// How much of them is read.
    pub offset: usize,
    pub place: Place,
    pub output: &'a mut Vec<u8>,
    /// Where its own part of the output begins.
    pub first_output: usize,
}

impl Lane<'_> {
    pub fn has_ended(&self) -> bool {
        self.offset == self.lines.len()
    }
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
    nodes: Vec<Node>,
    /// The row for an anchor's set, and for the token that showed it to be one, if any did.
    anchors: HashMap<(u32, Option<u32>), Row>,
    buffers: Box<[Buffer; MOST_LANES]>,
    /// The bytes at which it is full.
    capacity: usize,
}

impl OnePass {
    /// The memory that it takes from the start.
    pub fn least_bytes(keeps_cost: bool) -> usize {
        let addends = usize::from(keeps_cost) * size_of::<Table<Addend>>();
        size_of::<Table<(Slot, Row)>>() + size_of::<[Buffer; MOST_LANES]>() + addends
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
            buffers: Box::new([[0; size_of::<Buffer>()]; MOST_LANES]),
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
        self.nodes[usize::from(row.wrapping_mul(ROW_STEP_INVERSE)) - 1]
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

    /// Takes the steps that are in their slots, in all lanes at once, until one lane ends or comes to
    /// another step. Gives that lane's number.
    #[inline]
    pub fn follow<const N: usize>(&mut self, lanes: &mut [Lane<'_>; N]) -> usize {
        let Self { slots, targets, addends, buffers, .. } = self;
        let buffers = buffers.first_chunk_mut().expect("each lane has a buffer");
        loop {
            if let Some(ended) = lanes.iter().position(Lane::has_ended) {
                return ended;
            }
            let stopped = match addends {
                Some(addends) => run(slots, targets, |at| Some(addends[at]), lanes, buffers),
                None => run(slots, targets, |_| None, lanes, buffers),
            };
            if let Some(stopped) = stopped {
                return stopped;
            }
        }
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

fn add_node(nodes: &mut Vec<Node>, node: Node) -> Row {
    nodes.push(node);
    (nodes.len() as Row).wrapping_mul(ROW_STEP)
}

/// Takes each lane equally far, and no further than the buffers allow. Gives the number of the lane
/// that came to a step that is not in its slot, or does not hold, if one did.
#[inline(never)]
fn run<const N: usize>(
    slots: &Table<Slot>,
    targets: &Table<Row>,
    addend_at: impl Fn(usize) -> Option<Addend>,
    lanes: &mut [Lane<'_>; N],
    buffers: &mut [Buffer; N],
) -> Option<usize> {
    let rests = lanes.each_ref().map(|lane| &lane.lines[lane.offset..]);
    let length = rests.iter().fold(ROOM / LENGTH, |least, rest| least.min(rest.len()));
    let fours = rests.map(|rest| &rest.as_chunks::<4>().0[..length / 4]);
    let fours = (0..length / 4).map(|four| [0, 1, 2, 3].map(|at| fours.map(|all| &all[four][at])));
    let last = (length - length % 4..length).map(|at| rests.map(|rest| &rest[at]));
    let mut rows = lanes.each_ref().map(|lane| usize::from(lane.place.row));
    let mut sums = lanes.each_ref().map(|lane| lane.place.sum);
    let (mut written, mut stopped) = ([0; N], None);
    let read = position_in_fours(
        (fours, last),
        #[inline(always)]
        |bytes: [&u8; N]| {
            let bytes = bytes.map(|&byte| usize::from(byte));
            for lane in 0..N {
                let (slot, row) = (&slots[bytes[lane] + rows[lane]], rows[lane]);
                if usize::from(Row::from_ne_bytes([slot[OWNER], slot[OWNER + 1]])) != row
                    || addend_at(bytes[lane] + row).is_some_and(|it| !it.holds_at(sums[lane]))
                {
                    stopped = Some(lane);
                    return true;
                }
            }
            for lane in 0..N {
                let (byte, row) = (bytes[lane], rows[lane]);
                if let Some(addend) = addend_at(byte + row) {
                    sums[lane] += addend.weight;
                }
                // Copying the whole slot takes no branch, and the next step overwrites the excess.
                let slot = &slots[byte + row];
                buffers[lane][written[lane] % ROOM..][..slot.len()].copy_from_slice(slot);
                written[lane] += usize::from(slot[LENGTH]);
                rows[lane] = targets[byte..][row].into();
            }
            false
        },
    );
    for (number, lane) in lanes.iter_mut().enumerate() {
        lane.output.extend_from_slice(&buffers[number][..written[number]]);
        lane.place = Place { row: rows[number] as Row, sum: sums[number] };
        lane.offset += read.unwrap_or(length);
    }
    stopped
}

/// An array that never stands on the stack, and whose pages are touched only as they are used.
fn zeroed<T: Clone + Default, const N: usize>() -> Box<[T; N]> {
    vec![T::default(); N].try_into().unwrap_or_else(|_| unreachable!("it has N items"))
}
