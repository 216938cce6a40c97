//! The three weights that files hold.

use super::{AnyFst, ArcType};
use crate::semiring::{Cost, Log, Log64, Tropical};
use crate::{Error, Result, StoredFst};

/// A weight of one of OpenFst's arc types: [`Tropical`], [`Log`] or [`Log64`].
pub trait FileWeight: Cost + Encoded {
    /// The arc type with this weight.
    const ARC_TYPE: ArcType;
}

/// A weight's bytes. Other crates cannot name this trait, which seals [`FileWeight`].
pub trait Encoded: Sized {
    const SIZE: usize;

    /// Reads the first [`SIZE`](Self::SIZE) bytes.
    fn decode(bytes: &[u8]) -> Self;

    /// Fills the first [`SIZE`](Self::SIZE) bytes.
    fn encode(self, bytes: &mut [u8]);

    /// NaN and negative infinity are floats, but no weights.
    fn is_weight(&self) -> bool;

    fn wrap<I, O>(fst: StoredFst<I, O, Self>) -> AnyFst<I, O>;

    fn unwrap<I, O>(fst: AnyFst<I, O>) -> Option<StoredFst<I, O, Self>>;
}

macro_rules! file_weights {
    ($($weight:ident($float:ty) => $variant:ident),*) => {$(
        impl FileWeight for $weight {
            const ARC_TYPE: ArcType = ArcType::$variant;
        }

        impl Encoded for $weight {
            const SIZE: usize = size_of::<$float>();

            #[inline]
            fn decode(bytes: &[u8]) -> Self {
                let mut own = [0; Self::SIZE];
                own.copy_from_slice(&bytes[..Self::SIZE]);
                Self::new(<$float>::from_le_bytes(own))
            }

            #[inline]
            fn encode(self, bytes: &mut [u8]) {
                bytes[..Self::SIZE].copy_from_slice(&self.value().to_le_bytes());
            }

            #[inline]
            fn is_weight(&self) -> bool {
                self.value() > <$float>::NEG_INFINITY
            }

            fn wrap<I, O>(fst: StoredFst<I, O, Self>) -> AnyFst<I, O> {
                AnyFst::$variant(fst)
            }

            fn unwrap<I, O>(fst: AnyFst<I, O>) -> Option<StoredFst<I, O, Self>> {
                if let AnyFst::$variant(fst) = fst { Some(fst) } else { None }
            }
        }
    )*};
}

file_weights!(Tropical(f32) => Standard, Log(f32) => Log, Log64(f64) => Log64);

/// Reads a weight as OpenFst writes it: a number, or `Infinity` for zero.
///
/// ```
/// use lazyfst::prelude::*;
///
/// assert_eq!(lazyfst::io::parse_cost::<Tropical>("1.5e-1")?, Tropical::new(0.15));
/// assert!(lazyfst::io::parse_cost::<Log>("Infinity")?.is_zero());
/// assert!(lazyfst::io::parse_cost::<Log>("nan").is_err());
/// # Ok::<(), lazyfst::Error>(())
/// ```
///
/// # Errors
/// For anything else, which includes NaN, negative infinity, and a number too large for `W`.
pub fn parse_cost<W: Cost>(text: &str) -> Result<W> {
    let refuse = |why: &str| Error::malformed(format!("the weight {} {why}", excerpt(text)));
    let Some(cost) = text.parse::<f64>().ok().or_else(|| hexadecimal(text)) else {
        let error = refuse("is not a number");
        let has_comma = text.replacen(',', ".", 1).parse::<f64>().is_ok();
        return Err(if has_comma { error.with_hint("write a point, not a comma") } else { error });
    };
    let weight = W::from_cost(cost);
    match weight.cost() {
        cost if cost.is_finite() => Ok(weight),
        cost if cost.is_nan() => Err(refuse("is not a number")),
        _ if text.bytes().any(|byte| byte.is_ascii_digit()) => Err(refuse("is too large")),
        f64::INFINITY => Ok(weight),
        _ => Err(refuse("is not in the semiring")),
    }
}

/// C's `%a` form, such as `-0x1.8p3`.
fn hexadecimal(text: &str) -> Option<f64> {
    let text = text.to_ascii_lowercase();
    let (sign, digits) = text.split_once("0x")?;
    let sign: f64 = format!("{sign}1").parse().ok().filter(|_| matches!(sign, "" | "+" | "-"))?;
    let (digits, exponent) = digits.split_once('p').unwrap_or((digits, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let mut digits = whole.chars().chain(fraction.chars()).map(|digit| digit.to_digit(16));
    let first = f64::from(digits.next()??);
    let value = digits.try_fold(first, |value, digit| Some(value * 16.0 + f64::from(digit?)))?;
    let shift = i32::try_from(fraction.len()).ok()?.checked_mul(4)?;
    Some(libm::scalbn(sign * value, exponent.parse::<i32>().ok()?.checked_sub(shift)?))
}

/// Quotes a field for a message, and cuts a long one short.
pub(super) fn excerpt(field: &str) -> String {
    const SHOWN: usize = 60;
    match field.char_indices().nth(SHOWN) {
        Some((end, _)) => format!("{:?}…", &field[..end]),
        None => format!("{field:?}"),
    }
}
