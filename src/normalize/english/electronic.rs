//! E-mail and web addresses, file names, and words with slashes between them.

use super::numbers::digits;
use super::words::{any_of, ascii_letter, infix, lower_word, spoken};
use crate::grammar::*;
use crate::normalize::classes::word_letter;

/// Letters, which are copied, and digits, which are read one by one.
fn run() -> Expr {
    let (letters, gap) = (ascii_letter().plus(), insert(" "));
    let with_digits = (&letters + &gap).optional()
        + digits().join(&gap + &letters + &gap)
        + (gap + &letters).optional();
    letters | with_digits
}

/// One or more of `signs`, each after a space.
fn named(signs: &str) -> Expr {
    (insert(" ") + (spoken(include_str!("words/symbols.tsv")) & one_of(signs))).plus()
}

/// Runs with any of `signs` between them.
fn joined(signs: &str) -> Expr {
    run().join(named(signs) + insert(" "))
}

/// Puts in capitals what is said letter by letter: the scheme, `www` and the code of a country.
fn spell_out() -> Expr {
    let capital = string_map(('a'..='z').map(|it| (it.to_string(), it.to_uppercase().to_string())));
    let edge = " " | end();
    let known = capital.plus() & any_of("http https ftp sftp ssh www");
    rule(known).after(" " | start()).before(&edge)
        >> rule(capital.times(2)).after(" dot ").before(edge)
}

pub fn class() -> Expr {
    let host = joined(".-");
    let dotted = text(".") + (lower_word() | any_of("COM ORG NET EDU GOV"));
    // With nothing else to show for it, "e.g" is no address, and neither is "5.km".
    let label = (ascii_letter() | digit() | "-").plus();
    let name = &label - (any() | digit().plus()) + ("." + &label).star() + dotted
        | label + "." + any_of("com org net edu gov io");
    let mailbox = joined(".-_+&%!#$*=") + cross("@", " at ");
    let scheme = lower_word() | any_of("HTTP HTTPS FTP");
    let scheme = scheme + cross("://", " colon slash slash ") + cross("/", "slash ").optional();
    let site = (scheme + mailbox.optional() | mailbox) + &host | host & name;

    let port = cross(":", " colon ") + digits();
    let signs = "/.-_~?=&#%+:@";
    let slash = cross("/", " slash");
    let path = &slash + named(signs).optional() + insert(" ") + joined(signs);
    let address = site + port.optional() + path.optional() + slash.optional();
    address >> spell_out() | cross("@", "at ") + joined("._")
}

/// `on/off`.
pub fn slashes() -> Expr {
    let word = word_letter().plus();
    &word + (infix("/", "slash") + &word).plus()
}
