//! Past a limit a file is refused, and text from a file stays harmless.

use crate::support::*;
use ea_market::{Error, limits};

#[test]
fn each_limit_is_enforced() {
    let long = "x".repeat(2 * limits::LINE_BYTES);
    let padding = format!("{}\n", "-".repeat(5000)).repeat(8000);
    let cases: [(Vec<u8>, &str); 7] = [
        (format!("{HEADER}{long}").into(), "bytes in a line"),
        (format!("{{\"a\":\"{long}\"}}").into(), "bytes in a line"),
        (format!("{HEADER}{}", "1,".repeat(limits::COLUMNS + 1)).into(), "columns"),
        ("[".repeat(100_000).into(), "nesting"),
        ("{\"a\":".repeat(100_000).into(), "nesting"),
        (gzip(format!("{HEADER}{padding}").as_bytes()), "unpacked bytes"),
        (zipped(&[("xl/workbook.xml", b""), ("xl/sharedStrings.xml", padding.as_bytes())]), "unpacked bytes"),
    ];
    for (bytes, what) in cases {
        let error = reader().read_bytes(&bytes).unwrap_err();
        assert!(matches!(error, Error::TooLarge { .. }) && error.to_string().contains(what), "{what}: {error}");
    }
}

#[test]
fn a_chain_of_too_many_rows_is_refused() {
    let file = "strike,bid,ask,bid,ask\n".to_owned() + &"1,1,1,1,1\n".repeat(limits::CHAIN_ROWS / 2 + 1);
    refused(at("2024-01-12").with_expiry(EXPIRIES[0]), file, &["1000000 rows"]);
}

#[test]
fn a_long_inner_json_array_is_streamed_with_what_precedes_it() {
    let record =
        |strike| format!(r#"{{"strike":{strike},"type":"C","bid":1,"ask":2,"history":[{}0]}}"#, "0,".repeat(1000));
    let records: Vec<String> = (1..=1100).map(record).collect();
    let file = format!(
        r#"{{"symbol":"XYZ","date":"2024-01-12","data":{{"expiry":"2024-01-19","rows":[{}]}}}}"#,
        records.join(",")
    );
    let chain = read(reader(), file);
    assert_eq!((chain.symbol(), chain.quotes().len(), chain.set_aside()), (Some("XYZ"), 1100, &[][..]));
}

#[test]
fn text_from_a_file_is_cleaned_and_cut() {
    let hostile = format!("A\u{1b}[2J\u{7}\u{202e}{}", "B".repeat(5000));
    let symbol = read(reader(), plain().replace("XYZ", &hostile)).symbol().unwrap().to_owned();
    let message = reader().read_bytes(format!("{hostile},b\n1,2\n").as_bytes()).unwrap_err().to_string();
    for text in [symbol, message] {
        assert!(text.contains("A[2JBBB") && text.len() < 200, "{text}");
    }
}
