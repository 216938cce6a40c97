//! Amounts after a currency's sign. A sign that follows the amount is a unit of measure.

use super::decimal::{decimals, scale};
use super::measure::per;
use super::numbers::{digits, number, padded, sign, small, two_digits, up_to};
use super::words::{SECOND_BEST, any_of, space};
use crate::grammar::*;

struct Currency {
    signs: &'static str,
    /// Singular and plural.
    major: [&'static str; 2],
    minor: Option<[&'static str; 2]>,
}

const CENTS: Option<[&str; 2]> = Some(["cent", "cents"]);

const CURRENCIES: [Currency; 10] = [
    Currency { signs: "$ USD", major: ["dollar", "dollars"], minor: CENTS },
    Currency { signs: "US$", major: ["US dollar", "US dollars"], minor: CENTS },
    Currency { signs: "C$ CA$", major: ["Canadian dollar", "Canadian dollars"], minor: CENTS },
    Currency { signs: "A$ AU$", major: ["Australian dollar", "Australian dollars"], minor: CENTS },
    Currency { signs: "€ EUR", major: ["euro", "euros"], minor: CENTS },
    Currency { signs: "£ GBP", major: ["pound", "pounds"], minor: Some(["penny", "pence"]) },
    Currency {
        signs: "₹ Rs Rs. INR", major: ["rupee", "rupees"], minor: Some(["paisa", "paise"])
    },
    Currency { signs: "¥ ￥ JPY", major: ["yen", "yen"], minor: None },
    Currency { signs: "₩ KRW", major: ["won", "won"], minor: None },
    Currency { signs: "₽ RUB", major: ["ruble", "rubles"], minor: None },
];

/// The readings of amounts, which all currencies share.
struct Amounts {
    /// All but 1, with decimals only where they are no number of cents.
    many: Expr,
    /// Decimals that are a number of cents above one.
    cents: Expr,
    /// The start of a range.
    from: Expr,
}

impl Amounts {
    fn new() -> Self {
        let short = [("k", "thousand"), ("m", "million"), ("mn", "million"), ("b", "billion")];
        let short = short.into_iter().chain([("bn", "billion"), ("tn", "trillion")]);
        let short = short.flat_map(|(it, word)| [(it.into(), word), (it.to_uppercase(), word)]);
        let scale = scale() | space() + string_map(short);
        let precise = digits() & digit().repeat(2..) + range('1'..='9');
        let precise = cross(".", "point ") + precise + zeros();
        let tail = insert(" ") + (&precise | decimals() + &scale) | scale;
        let many = (number() + tail.optional()) - "1" | precise;
        let tenths = (range('1'..='9') + insert("0")) >> two_digits();
        let cents = delete(".") + ((padded("") - "01") + zeros() | tenths);
        Self { many, cents, from: up_to(3) }
    }

    fn of(&self, currency: &Currency) -> Expr {
        let sign = any_of(currency.signs) + text(" ").optional();
        let [singular, plural] = currency.major.map(|name| cross(&sign, format!(" {name}")));
        let from = &self.from + cross(one_of("-–") + sign.optional(), " to ");
        let minus = cross(one_of("-−"), "minus ");
        let one = minus.optional() + cross("1", "one");
        let whole = swap(singular, one) | swap(&plural, (from | minus).optional() + &self.many);
        let no_cents = delete(".0") + zeros();
        let Some([cent, cents]) = currency.minor else {
            let short = decimals() & "." + digit().optional() + range('1'..='9');
            let decimal = (small() + insert(" ")).optional() + short + zeros();
            return whole + no_cents.optional() | swap(plural, decimal);
        };
        let minor = cross(".01", format!("one {cent}")) + zeros()
            | &self.cents + insert(format!(" {cents}"));
        let below_one = delete(sign + text("0").optional()) + &minor;
        whole.weight(SECOND_BEST) + (no_cents | insert(" ") + minor).optional() | below_one
    }
}

fn zeros() -> Expr {
    delete("0").star()
}

pub fn class() -> Expr {
    let amounts = Amounts::new();
    let amount = union(CURRENCIES.iter().map(|currency| amounts.of(currency)));
    // After another sign, `10,25` is more often a list.
    let decimal_comma = "€" + digit().repeat(1..=3) + cross(",", ".") + digit().times(2);
    sign() + (decimal_comma >> &amount | amount) + per().optional()
}
