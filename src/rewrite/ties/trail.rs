//! What the paths of a search have written, as a tree that shares their beginnings.

use crate::rewrite::grammar::NOTHING;

/// The output label of an arc, and how many labels were read before that arc.
#[derive(Clone, Copy)]
pub struct Output {
    pub position: usize,
    pub label: u32,
}

/// A trail is the number of its last entry, counted from one. An entry comes after its parent.
#[derive(Clone, Default)]
pub struct Trail {
    entries: Vec<(u32, Output)>,
    /// How many entries the last tidying kept.
    kept: usize,
}

impl Trail {
    pub const EMPTY: u32 = 0;
    /// Fewer entries than this are not worth tidying.
    const FEW: usize = 1 << 14;

    pub fn clear(&mut self) {
        self.entries.clear();
        self.entries.shrink_to(2 * Self::FEW);
        self.kept = 0;
    }

    #[inline]
    pub fn extend(&mut self, trail: u32, output: Output) -> u32 {
        if output.label == NOTHING {
            return trail;
        }
        self.entries.push((trail, output));
        self.entries.len() as u32
    }

    pub fn outputs(&self, mut trail: u32) -> Vec<Output> {
        let mut outputs = Vec::new();
        while trail != Self::EMPTY {
            let (parent, output) = self.entries[trail as usize - 1];
            outputs.push(output);
            trail = parent;
        }
        outputs.reverse();
        outputs
    }

    /// Once the tree has doubled, drops all but the trails of `owners`, and renumbers those.
    pub fn tidy<T>(&mut self, owners: &mut [T], trail_of: impl Fn(&mut T) -> &mut u32) {
        if self.entries.len() < 2 * self.kept + Self::FEW {
            return;
        }
        // This is first a mark for each trail in use, and then its new number.
        let mut numbers = vec![0; self.entries.len() + 1];
        owners.iter_mut().for_each(|owner| numbers[*trail_of(owner) as usize] = 1);
        for (index, &(parent, _)) in self.entries.iter().enumerate().rev() {
            numbers[parent as usize] |= numbers[index + 1];
        }
        (numbers[Self::EMPTY as usize], self.kept) = (Self::EMPTY, 0);
        for index in 0..self.entries.len() {
            if numbers[index + 1] != 0 {
                let (parent, output) = self.entries[index];
                self.entries[self.kept] = (numbers[parent as usize], output);
                self.kept += 1;
                numbers[index + 1] = self.kept as u32;
            }
        }
        self.entries.truncate(self.kept);
        owners.iter_mut().map(trail_of).for_each(|trail| *trail = numbers[*trail as usize]);
    }
}
