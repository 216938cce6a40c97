//! How much dearer than the best a path can be, and still win by the rounding of `f32`.

use crate::rewrite::backward::Backward;
use crate::rewrite::grammar::Grammar;

/// What a stretch of text adds to the cost so far, and up to which magnitude of that cost rounding
/// cannot change its path.
#[derive(Clone, Copy, Default)]
pub struct Addend {
    pub weight: f32,
    ceiling: f32,
}

impl Addend {
    pub const NOTHING: Self = Self { weight: 0.0, ceiling: f32::INFINITY };

    #[inline(always)]
    pub fn holds_at(self, sum: f32) -> bool {
        sum.abs() <= self.ceiling
    }
}

/// The margins of a path's moves, taken together.
#[derive(Clone, Copy)]
pub struct PathMargins {
    least_gap: f32,
    /// The sum of the weights' magnitudes, which bounds every partial sum.
    magnitude: f32,
    weighted_links: usize,
    weighted_steps: usize,
}

impl Default for PathMargins {
    fn default() -> Self {
        Self { least_gap: f32::INFINITY, magnitude: 0.0, weighted_links: 0, weighted_steps: 0 }
    }
}

impl PathMargins {
    /// Adds some steps. `moves` lists at least their moves that have a weight or a rival.
    #[inline]
    pub fn add(
        mut self,
        backward: &Backward,
        moves: impl Iterator<Item = u32>,
        weighted_steps: usize,
    ) -> Self {
        for number in moves {
            let margin = backward.margins[number as usize];
            if margin.gap < self.least_gap {
                self.least_gap = margin.gap;
            }
            self.magnitude += margin.weight.abs();
            self.weighted_links += margin.weighted_links as usize;
        }
        self.weighted_steps += weighted_steps;
        self
    }

    /// Each weight that is added rounds the sum by half a unit in its last place at most. A rival
    /// path is allowed as many weights as this one has, and one more for each step in which any path
    /// has one.
    pub fn tolerance(&self, grammar: &Grammar) -> f32 {
        let largest_sum = f64::from(self.magnitude) - 2.0 * grammar.weights.least;
        let rounding = largest_sum * f64::from(f32::EPSILON) / 2.0 + grammar.scale.cost(1);
        (rounding * self.roundings()) as f32
    }

    /// The same moves, where the cost before them is `sum`.
    pub fn after(self, sum: f32) -> Self {
        Self { magnitude: self.magnitude + sum.abs(), ..self }
    }

    /// The addend of a path whose weights come to `weight`, unless they must be added one by one.
    pub fn addend(&self, grammar: &Grammar, weight: f32) -> Option<Addend> {
        let spare = f64::from(self.least_gap) - f64::from(self.tolerance(grammar));
        // This is half of the cost at which the tolerance would reach the gap.
        let ceiling = (spare / self.roundings() / f64::from(f32::EPSILON)) as f32;
        (self.weighted_links <= 1 && spare > 0.0).then_some(Addend { weight, ceiling })
    }

    fn roundings(&self) -> f64 {
        (2 * self.weighted_links + self.weighted_steps) as f64
    }

    pub fn is_clear(&self, grammar: &Grammar) -> bool {
        self.least_gap == f32::INFINITY || self.least_gap > self.tolerance(grammar)
    }
}
