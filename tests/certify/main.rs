//! `certify`, through its command line and against the real converter.

mod answer;
mod conversion;
mod export;
mod limits;
mod meanings;
mod objectives;
mod random;
mod tampering;

use std::process::Command;

const SAMPLE: &str = include_str!("sample.xml");
/// What the release that wrote version 1 made of the sample.
const VERSION_1: &[u8] = include_bytes!("sample-version-1.bin");
/// Every kind of constraint, in most of its spellings.
const XCSP3: &str = include_str!("xcsp3.xml");
const WEIGHTED: &str = include_str!("weighted.xml");
const BEYOND_CORE: &str = include_str!("../golden/version-3.xml");
const CFN: &str = include_str!("../golden/named.cfn");
const KEYWORDS: &str = include_str!("../golden/keywords.wcsp");
/// A constant, a table that is shared, and a unary one.
const WCSP: &str = "name 3 3 4 100\n2 3 3\n0 7 0\n-2 0 1 1 2\n0 0 100\n1 2 4\n2 1 2 1 -1\n1 2 0 1\n1 20\n";

/// Runs `certify` on files that hold `inputs`: its output if it passes, its message if it refuses.
fn certify(command: &str, inputs: &[&[u8]]) -> Result<String, String> {
    let directory = tempfile::tempdir().unwrap();
    let mut program = Command::new(env!("CARGO_BIN_EXE_certify"));
    program.current_dir(&directory).arg(command);
    for (name, input) in ["first", "second"].iter().zip(inputs) {
        std::fs::write(directory.path().join(name), input).unwrap();
        program.arg(name);
    }
    let ended = program.output().unwrap();
    let (output, message) = (String::from_utf8(ended.stdout).unwrap(), String::from_utf8(ended.stderr).unwrap());
    match ended.status.code() {
        Some(0) => Ok(output),
        Some(1) if output.is_empty() => Err(message),
        _ => panic!("certify ended with {}: {output}{message}", ended.status),
    }
}

fn convert(xml: impl AsRef<[u8]>) -> Vec<u8> {
    arcwise_converter::convert_bytes("test.xml", xml.as_ref()).unwrap()
}

#[track_caller]
fn assert_refused(verdict: Result<String, String>, reason: &str) {
    let message = verdict.expect_err(reason);
    assert!(message.contains(reason), "expected {reason:?} in {message:?}");
}

/// The sample with each `old` replaced.
#[track_caller]
fn edited(old: &str, new: &str) -> String {
    assert!(SAMPLE.contains(old), "the sample has no {old:?}");
    SAMPLE.replace(old, new)
}

/// A native file after a change by someone who also mends the checksum.
fn forged(native: &[u8], change: impl FnOnce(&mut Vec<u8>)) -> Vec<u8> {
    let mut bytes = native[..native.len() - 4].to_vec();
    change(&mut bytes);
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

/// One variable `x` over `0..9`, and one constraint on it.
fn with_expression(expression: &str) -> String {
    format!(
        r#"<instance><domains><domain name="D">0..9</domain></domains>
        <variables><variable name="x" domain="D"/></variables>
        <predicates><predicate name="P"><parameters>int x</parameters>
        <expression><functional>{expression}</functional></expression></predicate></predicates>
        <constraints><constraint name="C" scope="x" reference="P"><parameters>x</parameters></constraint></constraints>
        </instance>"#
    )
}

/// The sample with another global in place of its allDifferent.
fn with_global(name: &str, parameters: &str) -> String {
    edited("global:allDifferent\"/>", &format!("global:{name}\"><parameters>{parameters}</parameters></constraint>"))
}

/// Instances of every language and dialect. The converter takes each.
fn all_samples() -> Vec<Vec<u8>> {
    let dialects = [
        edited("<domains", "<agents><agent name='A'/></agents><domains").replace("2.1", "2.1_FRODO"),
        edited("scope=\"a b\"", "scope=\"a 2\""),
        edited("add(gap,-1)", "add(gap,-1,3300000000)"),
        edited("</", "<extension><hint>1</hint></extension></"),
        edited("<constraint name=\"unary", "stray<constraint name=\"unary"),
        format!("<!DOCTYPE instance [<!-- <!ENTITY a b --> ]>{SAMPLE}"),
        edited("8 1..3", "<i>8</i><interval min='1' max='3'/>"),
        edited("3 -2|1 2", "<tuple><i>3</i><i>-2</i></tuple><tuple>1 2</tuple>"),
        edited("int y", "<parameter name='y' type='int'/>"),
        edited(
            "[{2 a} {-3 c}]",
            "<list><dict><entry key='var'><var name='a'/></entry><entry key='coef'>2</entry></dict></list>",
        ),
        with_global("among", "a [b c] [1 5]"),
        with_global("atleast", "2 [a b c] 7"),
        with_global("atmost", "2 [a b c] 7"),
        with_global("globalCardinality", "[a b] [{1 c} {/noccurrence 0 /val 2}]"),
        with_global("nvalue", "c [a b]"),
        with_global("nvalues", "[a b] <gt/> c"),
        with_global("not_all_equal", "[a b 3]"),
        with_global("lexless", "[a b] [c 1]"),
        with_global("lex_lesseq", "[a b] [c 1]"),
        with_global("disjunctive", "[{a 3} {b c}]"),
        with_global("diffn", "[[{a 2 c} {b 3 <nil/>}] [{1 <nil/> c} {b 1 4}]]"),
        WEIGHTED.replace("5:0 1|2 2|", "<weight value='5'><tuple>0 1</tuple><tuple>2 2</tuple></weight>"),
        XCSP3.replace("<var id=\"y", "<array id='holes' size='[2]'/><var id=\"y"),
        XCSP3.replace("<var id=\"y", "<array id='empty' size='[2]'><domain for='others'/></array><var id=\"y"),
        XCSP3.replace("<list> h[][] </list> <sizes>", "<list startIndex='1'> h[][] </list> <sizes>"),
        XCSP3.replace("<block", "<group><extension><list>%0 %1</list><supports/></extension></group><block"),
        XCSP3.replace("<limits>", "<limits startIndex='1'>"),
        XCSP3.replace("<block", "<group><extension><list>%0</list><supports/></extension></group><block"),
        XCSP3
            .replace("0..9 </domain>", "0..9 </domain><domain for='others'>1</domain>")
            .replacen("others", "m[1][]", 1),
    ];
    let texts = [XCSP3, BEYOND_CORE, WEIGHTED, WCSP, KEYWORDS, CFN].map(String::from).into_iter().chain(dialects);
    texts.map(String::into_bytes).chain(messy_samples()).collect()
}

/// The sample as people might save it.
fn messy_samples() -> Vec<Vec<u8>> {
    let with_variable =
        |name: &str| edited("</variables>", &format!(r#"<variable name="{name}" domain="D"/></variables>"#));
    let accented = with_variable("é");
    let declared = |encoding: &str| format!("<?xml version='1.0' encoding='{encoding}'?>\n{accented}");
    let (variables, constraints) = (SAMPLE.find("<variables").unwrap(), SAMPLE.find("<constraints").unwrap());
    let end = SAMPLE.find("</instance>").unwrap();
    let entities = r#"<!DOCTYPE instance [<!-- <!ENTITY row "9"> --><!ENTITY row "1 2"><!ENTITY rows '&row;|&row;'>
        <!ENTITY last "c"><!ENTITY less "<lt/>">]>"#;
    let texts = [
        SAMPLE.into(),
        format!("\u{feff}{accented}"),
        edited("\n", "\r\n"),
        edited("\"", "'"),
        edited("3 -2|1 2", "3 -<!-- 7 7| -->2|<![CDATA[1]]>&#32;&#x32;<?pi 5?>"),
        edited("3 -2|1 2|1 2", "|+3\t-02||1 2|\n"),
        edited("300|8", "300 8"),
        edited("-70000", ""),
        edited("0..9", "2147483647 -2147483648..-1"),
        format!("<!DOCTYPE instance SYSTEM \"missing.dtd\">{SAMPLE}"),
        entities.to_owned() + &edited("1 2|1 2", "&rows;").replace("a b c", "a b &last;").replace("<lt/>", "&less;"),
        edited("<", "<p:").replace("<p:/", "</p:").replacen("<p:instance", "<p:instance xmlns:p='urn:p'", 1),
        edited("name=\"a\" domain=\"D\"", "domain = ' D ' xml:lang='en' name=' a '"),
        edited(
            "<functional>gt(abs(sub(x,y)),add(gap,-1))</functional>",
            "<math><a/></math><postfix>x y lt true and</postfix>",
        ),
        edited("gt(abs(sub(x,y)),add(gap,-1))", " gt ( if(false , +1,x ) ,\n abs(y) ) "),
        edited("[{2 a} {-3 c}]", "[[2 a][-3 c]]"),
        edited("[{2 a} {-3 c}]", "[ {/var a /coef 2}{ /coef -3 /var 5 } ]"),
        edited("{a 4 <nil/> 2}", "{/height 2 /end a /duration 4}"),
        edited("global:allDifferent\"/>", "GLOBAL:alldifferent\"><parameters>[c 7 a]</parameters></constraint>"),
        edited("global:allDifferent\"/>", "global:allDifferent\"><parameters> </parameters></constraint>"),
        with_variable("m[0][1]").replace("[b c 7]", "[b m[0][1]]"),
        with_variable("4").replace(" 4", " +4"),
        with_variable("&quot;/>&lt;b>&amp;amp;&#10;s UNSATISFIABLE&#9;'"),
        with_variable("two\r\n\twords"),
        [
            &SAMPLE[..10],
            &SAMPLE[constraints..end],
            &SAMPLE[variables..constraints],
            &SAMPLE[10..variables],
            &SAMPLE[end..],
        ]
        .concat(),
    ];
    let utf_16 = format!("\u{feff}{}", declared("UTF-16"));
    let encoded = [
        declared("ISO-8859-1").chars().map(|character| character as u8).collect(),
        utf_16.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        utf_16.encode_utf16().skip(1).flat_map(u16::to_be_bytes).collect(),
    ];
    texts.into_iter().map(String::into_bytes).chain(encoded).collect()
}
