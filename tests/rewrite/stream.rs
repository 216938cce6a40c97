//! Lines come out whole and in order.

use lazyfst::io::{LineBlock, LineStream};
use lazyfst::{Error, Limit, Limits, Result};

/// Copies lines, warns of each that is `warn`, and fails at one that is `fail`.
fn copy(lines: &[u8], block: &mut LineBlock) -> Result<()> {
    for (line, number) in lines.split_inclusive(|&byte| byte == b'\n').zip(1..) {
        match line {
            b"warn\n" => block.warnings.push(Error::custom("warned").at_line(number)),
            b"fail\n" => return Err(Error::custom("failed").at_line(number)),
            _ => block.text.extend(line),
        }
    }
    Ok(())
}

fn run(stream: &LineStream, text: &[u8]) -> (String, Vec<String>) {
    let (mut output, mut messages) = (Vec::new(), Vec::new());
    let outcome = stream.run(text, &mut output, |warning| messages.push(warning.to_string()), copy);
    messages.extend(outcome.err().map(|error| error.to_string()));
    (String::from_utf8(output).unwrap(), messages)
}

#[test]
fn any_number_of_threads_keeps_the_order_and_the_line_numbers() {
    let numbers: String = (0..100_000).map(|number| format!("{number}\n")).collect();
    let text = format!("{numbers}warn\n{numbers}warn\nlast\nfail\n{numbers}");
    for threads in [1, 2, 7] {
        let (output, messages) = run(&LineStream::new().threads(threads), text.as_bytes());
        assert!(output == format!("{numbers}{numbers}last\n"));
        assert_eq!(messages, ["line 100001: warned", "line 200002: warned", "line 200004: failed"]);
    }
}

#[test]
fn the_way_a_text_is_saved_changes_nothing() {
    let utf16: Vec<u8> =
        "\u{FEFF}é\r\n\r\nb\rc".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for text in ["é\n\nb\rc\n".as_bytes(), "\u{FEFF}é\r\n\r\nb\rc".as_bytes(), &utf16] {
        assert_eq!(run(&LineStream::new(), text).0, "é\n\nb\rc\n");
    }
    assert_eq!(run(&LineStream::new(), b"").0, "");
}

#[test]
fn a_line_past_the_limit_is_named_and_those_before_it_are_kept() {
    let stream = LineStream::new().with_limits(Limits::new().with(Limit::LineLength, 3));
    for length in [4, 200_000] {
        let (output, messages) = run(&stream, format!("abc\n{}\n", "x".repeat(length)).as_bytes());
        assert_eq!(messages, ["line 2: past the limit of 3 bytes in a line"]);
        assert_eq!(output, "abc\n");
    }
}
