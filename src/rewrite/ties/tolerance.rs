//! How much dearer than the best a path can be, and still win by the rounding of `f32`.

use crate::rewrite::backward::Backward;
use crate::rewrite::grammar::Grammar;

/// The margins of a path's moves, taken together.
#[derive(Clone, Copy)]
pub struct PathMargins {
    pub least_gap: f32,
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
        (rounding * (2 * self.weighted_links + self.weighted_steps) as f64) as f32
    }

    pub fn is_clear(&self, grammar: &Grammar) -> bool {
        self.least_gap == f32::INFINITY || self.least_gap > self.tolerance(grammar)
    }
}
