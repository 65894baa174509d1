//! `ea price` and `ea iv`.

use crate::*;
use std::io::{BufRead, BufReader};

/// Hull's example, whose call is worth 4.76, with a delta of 0.7791.
const TERMS: &str = "--spot 42 --strike 40 --expiry 0.5 --rate 10% --type call";

fn case(strike: f64) -> String {
    let terms = r#""spot": 42, "expiry": 0, "rate": 0.1, "type": "call", "exercise": "european""#;
    format!(r#"{{"base": {{"kind": "black-scholes", "sigma": 0.2}}, {terms}, "strike": {strike}}}"#)
}

#[test]
fn flags_price_and_invert_one_option() {
    let answer = ea(&format!("price --base black-scholes:sigma=0.2 {TERMS} --greeks --json")).json();
    assert!(
        (answer["price"].as_f64().unwrap() - 4.76).abs() < 0.005
            && (answer["delta"].as_f64().unwrap() - 0.7791).abs() < 5e-5
    );
    assert_eq!(answer["sensitivities"]["sigma"], answer["vega"]);
    let volatility = ea(&format!("iv --price {} {TERMS} --json", answer["price"])).json();
    assert!((volatility["iv"].as_f64().unwrap() - 0.2).abs() < 1e-14);
}

#[test]
fn barone_adesi_brackets_an_announcement_in_mid_life() {
    let model = "--base kou:sigma=0.07,intensity=200,p_up=0.5,rate_up=350,rate_down=350 --events 0.125 \
                 --jump double-exponential:p_up=0.5,rate_up=25,rate_down=25";
    let terms = "--spot 100 --strike 105 --expiry 0.25 --rate 0.02 --type put --exercise american";
    let answer = ea(&format!("price {model} {terms} --method barone-adesi --greeks --json")).json();
    // The paper's Table 4 prints 5.70 and 5.91.
    for (key, wanted) in [("low", 5.70), ("high", 5.91), ("price", 5.805)] {
        assert!((answer[key].as_f64().unwrap() - wanted).abs() < 0.0051, "{answer}");
    }
}

#[test]
fn an_american_put_at_expiry_is_its_payoff_with_no_decay() {
    let terms = "--spot 100 --strike 105 --expiry 0 --rate 0.05 --type put --exercise american";
    let answer = ea(&format!("price --base black-scholes:sigma=0.2 {terms} --greeks --json")).json();
    assert_eq!(["price", "delta", "theta"].map(|key| answer[key].as_f64().unwrap()), [5.0, -1.0, 0.0]);
}

#[test]
fn iv_takes_a_priced_case_with_its_method() {
    let terms = r#""spot": 42, "strike": 40, "expiry": 0.5, "rate": 0.1, "type": "call", "exercise": "european""#;
    let case = format!(r#"{{"price": 4.759422, {terms}, "method": "fourier"}}"#);
    let answer = feed(command(Path::new("."), "iv --batch -"), case.as_bytes()).json();
    assert!((answer["iv"].as_f64().unwrap() - 0.2).abs() < 1e-6, "{answer}");
}

#[test]
fn a_bad_parameter_is_named_with_its_value_and_range() {
    let ran = ea(&format!("price --base heston:kappa=1,theta=0.04,xi=0.5,rho=1.2,v0=0.04 {TERMS}"));
    assert_eq!((ran.status, ran.err.as_str()), (1, "error: rho is 1.2, but must be from -1 to 1\n"));
    assert_eq!(ea("price --base black-scholes:sigma=0.2 --type put --strike 1 --expiry 1").status, 2);
}

#[test]
fn a_batch_answers_every_line_in_order() {
    let bad: [&[u8]; 4] = [b"", b"{", b"\xff\xfe", &vec![b'['; 3 << 20]];
    let mut input = b"\xef\xbb\xbf".to_vec();
    for index in 0..3000 {
        input.extend(case(f64::from(1 + index % 40)).bytes().chain(*b"\r\n"));
        input.extend(bad.get(index as usize).map(|line| [line, &b"\n"[..]].concat()).unwrap_or_default());
    }
    let ran = feed(command(Path::new("."), "price --batch -"), &input);
    let (errors, prices): (Vec<Value>, Vec<Value>) = ran
        .out
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).unwrap())
        .partition(|answer| answer.get("error").is_some());
    assert_eq!((ran.status, errors.len(), prices.len()), (0, 4, 3000));
    assert!(prices.iter().enumerate().all(|(index, answer)| answer["price"] == (41 - index % 40) as f64));
    assert!(ran.err.contains("4 of 3004"), "{}", ran.err);
}

#[test]
fn a_batch_answers_before_its_input_ends() {
    let mut child = command(Path::new("."), "price --batch -").spawn().unwrap();
    writeln!(child.stdin.as_ref().unwrap(), "{}", case(40.0)).unwrap();
    let answer = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    assert_eq!(answer, r#"{"price":2.0}"#);
    assert!(child.wait().unwrap().success());
}
