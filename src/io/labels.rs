//! Labels as the numbers that files hold.

use crate::{Error, Label, Result};

/// OpenFst holds labels and states in signed 32-bit numbers.
pub(super) const HIGHEST_NUMBER: u32 = i32::MAX as u32;

/// The label for a number in a file. The outer `None` means that there is no such label.
#[inline]
pub(super) fn label_of<L: Label>(number: u32) -> Option<Option<L>> {
    let label = L::from_number(number).filter(|_| number != 0);
    ((number <= HIGHEST_NUMBER) & (label.is_some() | (number == 0))).then_some(label)
}

/// [`label_of`], with the reason when there is none.
pub(super) fn checked_label<L: Label>(number: u32) -> Result<Option<L>> {
    label_of(number).ok_or_else(|| {
        Error::malformed(if number > HIGHEST_NUMBER {
            format!("the label {} is negative", number as i32)
        } else {
            format!("the label {number} is not a {}", std::any::type_name::<L>())
        })
    })
}

/// The number that a file holds for a label.
#[inline]
pub(super) fn number_of<L: Label>(label: Option<L>) -> Result<u32> {
    // Which arcs have ε is hard to predict, so this is written not to branch on it.
    let number = label.map_or(0, |label| label.number().unwrap_or(0));
    let fits = (number <= HIGHEST_NUMBER) & (label.is_none() | (number != 0));
    if fits { Ok(number) } else { Err(unwritable(label)) }
}

#[cold]
fn unwritable<L: Label>(label: Option<L>) -> Error {
    let reason = match label.and_then(L::number) {
        None => "it has no number".into(),
        Some(0) => "its number is 0, which is ε in a file".into(),
        Some(_) => format!("the highest label of a file is {HIGHEST_NUMBER}"),
    };
    let label = label.map(L::describe).unwrap_or_default();
    Error::invalid(format!("the label {label} cannot be written: {reason}"))
}
