//! Any text is refused, or compiles to valid code that both spellings give back.

#![no_main]

use arcwise_converter::convert_bytes;
use arcwise_format::{Native, Op};

const PARAMETERS: [&str; 3] = ["x", "y", "z"];

libfuzzer_sys::fuzz_target!(|text: &str| {
    if text.contains(['<', '&']) {
        return;
    }
    for code in ["functional", "postfix"].into_iter().filter_map(|spelling| compile(spelling, text)) {
        let postfix: Vec<String> = code.iter().map(|&op| word(op)).collect();
        assert_eq!(compile("postfix", &postfix.join(" ")).as_ref(), Some(&code));
        assert_eq!(compile("functional", &functional(&code)), Some(code));
    }
});

fn compile(spelling: &str, text: &str) -> Option<Vec<Op>> {
    let xml = format!(
        "<instance><variables/><predicates><predicate name='P'><parameters>int x int y int z</parameters>\
         <expression><{spelling}>{text}</{spelling}></expression></predicate></predicates></instance>"
    );
    let native = Native::from_bytes(convert_bytes("input", xml.as_bytes()).ok()?).expect("the code is valid");
    // An expression that version 1 cannot state has no such code.
    Some(native.instance().predicates.first()?.code.clone())
}

fn word(op: Op) -> String {
    match op {
        Op::Constant(value) => value.to_string(),
        Op::Parameter(position) => PARAMETERS[position as usize].into(),
        _ => format!("{op:?}").to_lowercase(),
    }
}

fn functional(code: &[Op]) -> String {
    let mut stack: Vec<String> = Vec::new();
    for &op in code {
        let operands = stack.split_off(stack.len() - op.operands());
        stack.push(if operands.is_empty() { word(op) } else { format!("{}({})", word(op), operands.join(",")) });
    }
    stack.concat()
}
