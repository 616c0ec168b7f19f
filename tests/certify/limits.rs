//! `certify` keeps the limits of `convert`, and words them alike.

use std::io::Write;

use crate::{assert_refused, certify};

fn with_million(constraints: &str) -> Vec<u8> {
    let variables = "<variables><array id='x' size='[1000000]'> 0 1 </array></variables>";
    format!("<instance format='XCSP3'>{variables}<constraints>{constraints}</constraints></instance>").into()
}

fn bzip2(text: &[u8]) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::best());
    encoder.write_all(text).and_then(|()| encoder.finish()).unwrap()
}

fn gzip(text: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(text).and_then(|()| encoder.finish()).unwrap()
}

#[test]
fn both_programs_name_each_limit_in_the_same_words() {
    let clause = |list: &str| format!("<clause>{list}</clause>");
    let nested =
        |open: &str, inside: &str, close: &str, depth| [&open.repeat(depth), inside, &close.repeat(depth)].concat();
    let cases = [
        (
            [bzip2(b"<instance format='XCSP3'>"), bzip2(&vec![b' '; 4_000_000]).repeat(1000)].concat(),
            "the bzip2 data expands beyond the limit of 64 MiB plus 10000 times its size",
        ),
        (
            [gzip(b"<instance format='XCSP3'><variables><var id='a'>"), gzip(&b"1 ".repeat(1 << 20)).repeat(500)]
                .concat(),
            "its text exceeds the limit of 64 MiB",
        ),
        (with_million(&clause(&"x[] ".repeat(2000))), "it exceeds the limit of 8388608 items and operators"),
        (with_million(&clause("1..99999999999")), "it exceeds the limit of 8388608 items and operators"),
        (
            with_million(&format!("<slide><list collect='500000'> x[] </list>{}</slide>", clause("%..."))),
            "slides and compact lists exceed the limit of 33554432 items",
        ),
        (
            with_million(&format!("<group>{}<args> 1x3000 </args></group>", clause(&"%... ".repeat(3000)))),
            "filling in its template exceeds the limit of 4194304 words",
        ),
        (with_million(&clause(&nested("neg(", "1", ")", 100_001))), "it is nested beyond the limit of 100000"),
        (with_million(&nested("<not>", &clause("1"), "</not>", 101)), "constraints are nested beyond the limit of 100"),
        (
            b"<instance format='XCSP3'><variables><array id='x' size='[9999][9999]'>0</array></variables></instance>"
                .into(),
            "the variables exceed the limit of 33554432",
        ),
        (b"name 1 1 1 9 1 1000001".into(), "its arity exceeds the limit of 1000000"),
        (b"{{name <1.000000000000000000} {} {}}".into(), "the bound exceeds the limit of 17 decimals"),
    ];
    for (input, words) in cases {
        let error = arcwise_converter::convert_bytes("input", &input).map(drop).expect_err(words);
        assert!(error.is_unsupported() && error.to_string().contains(words), "expected {words:?} in {error}");
        assert_refused(certify("answer", &[&input, b"s UNKNOWN\n"]), words);
    }
}
