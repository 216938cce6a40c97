//! Decides when to sweep, by counting the time that sweeps save and lose. It changes no result.
//!
//! The unit is what one known step saves over the three passes: about 3 ns.

/// What a step costs that is known, but not in its slot.
const RECALL: isize = 8;
/// What a step is expected to cost in recalls, when it writes too much for any slot.
const LONG_STEP: isize = 32 * RECALL;
/// What it costs to give the three passes one stretch, and more for each of its bytes.
const STRETCH: isize = 24;
const STRETCH_BYTE: isize = 6;
/// What it costs to learn the steps anew, when their table is full.
const RENEWAL: isize = 1 << 21;

/// The time that a trial may lose while it learns the common steps.
const TRIAL: isize = 1 << 16;
/// The most saved time that counts against later losses.
const MOST_CREDIT: isize = 1 << 22;
/// When sweeps have not paid, each so many bytes of text earn one unit toward a new trial.
const BYTES_PER_CREDIT: usize = 32;

pub(super) enum Expense {
    Recall,
    LongStep,
    Stretch { bytes: usize },
    Renewal,
}

pub(super) struct CostModel {
    credit: isize,
    is_sweeping: bool,
}

impl Default for CostModel {
    /// The first trial waits for a kilobyte of text, so that one short text sets up no table.
    fn default() -> Self {
        Self { credit: TRIAL - (1024 / BYTES_PER_CREDIT) as isize, is_sweeping: false }
    }
}

impl CostModel {
    /// Whether to sweep over the next `length` bytes.
    pub fn allows(&mut self, length: usize) -> bool {
        self.earn(length.div_ceil(BYTES_PER_CREDIT));
        self.is_sweeping |= self.credit >= TRIAL;
        self.is_sweeping
    }

    pub fn is_sweeping(&self) -> bool {
        self.is_sweeping
    }

    /// Counts bytes that the three passes were spared.
    pub fn earn(&mut self, bytes: usize) {
        self.credit = MOST_CREDIT.min(self.credit + bytes as isize);
    }

    pub fn pay(&mut self, expense: Expense) {
        self.credit -= match expense {
            Expense::Recall => RECALL,
            Expense::LongStep => LONG_STEP,
            Expense::Stretch { bytes } => STRETCH + STRETCH_BYTE * bytes as isize,
            Expense::Renewal => RENEWAL,
        };
        self.is_sweeping &= self.credit >= 0;
    }
}
