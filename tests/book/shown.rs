//! Collects what a page's listings print and draw, as parts that the page includes by name.

use std::cell::RefCell;

use lazyfst::io::{DotFormat, Notation};
use lazyfst::{Fst, Result};

thread_local! {
    static PRINTED: RefCell<String> = const { RefCell::new(String::new()) };
}

pub fn print_line(line: String) {
    PRINTED.with_borrow_mut(|printed| printed.extend([&line, "\n"]));
}

#[derive(Default)]
pub struct Shown(String);

impl Shown {
    /// Names all that was printed since the last call.
    pub fn output(&mut self, name: &str) {
        self.add(name, &PRINTED.take());
    }

    pub fn picture(&mut self, name: &str, fst: &impl Fst) -> Result<()> {
        let mut dot = Vec::new();
        let format = DotFormat::new().acceptor(true).notation(Notation::General(3));
        format.spacing(0.35, 0.5).write(fst, &mut dot)?;
        self.add(name, &String::from_utf8_lossy(&dot));
        Ok(())
    }

    pub fn finish(self) -> String {
        assert_eq!(PRINTED.take(), "", "the page does not show this output");
        self.0
    }

    fn add(&mut self, name: &str, text: &str) {
        self.0 += &format!("ANCHOR: {name}\n{text}ANCHOR_END: {name}\n");
    }
}
