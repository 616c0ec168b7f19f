//! `certify conversion` passes no file but the transcription, even one that means the same.

use crate::{SAMPLE, VERSION_1, WCSP, WEIGHTED, XCSP3, assert_refused, certify, convert, edited, forged};

fn against(instance: &str, native: &[u8]) -> Result<String, String> {
    certify("conversion", &[instance.as_bytes(), native])
}

/// The native file of an instance, with the first `old` in its directory replaced.
#[track_caller]
fn respelt(instance: &str, old: &[u8], new: &[u8]) -> Vec<u8> {
    forged(&convert(instance), |bytes| {
        let directory = usize::from(bytes[bytes.len() - 8]);
        let at = directory + bytes[directory..].windows(old.len()).position(|window| window == old).unwrap();
        bytes.splice(at..at + old.len(), new.iter().copied());
    })
}

#[test]
fn a_rewriting_of_xcsp_2_is_caught() {
    let (a, b) = (r#"<variable name="a" domain="D"/>"#, r#"<variable name="b" domain="D"/>"#);
    for (old, new, reason) in [
        (
            "3 -2|1 2|1 2",
            "1 2|1 2|3 -2",
            "relation 0: tuple 0: the instance has [3, -2], but the native file has [1, 2]",
        ),
        ("1 2|1 2", "1 2", "relation 0: number of tuples: the instance has 3, but the native file has 2"),
        ("8 1..3", "1..3", "domain 0: number of ranges"),
        ("8 1..3", "8..8 1..3", "domain 0: range 0"),
        ("0..9", "0..8", "domain 1: range 0"),
        (&[a, b].concat(), &[b, a].concat(), "declaration 0"),
        ("scope=\"b c\"", "scope=\"c b\"", "constraint 2: scope"),
        ("sub(x,y)", "add(x,y)", "template 0: field 0: word 2: the instance has Operator(\"sub\""),
    ] {
        assert_refused(against(SAMPLE, &convert(edited(old, new))), reason);
    }
}

#[test]
fn a_rewriting_of_the_other_languages_is_caught() {
    let group = "<group> <intension> eq(%0,%1) </intension> <args> c[1] blue </args> </group>";
    for (instance, old, new, reason) in [
        (XCSP3, "(1,*,5)", "(1,2,5)", "relation 0: tuple 0: the instance has [1, *, 5]"),
        (XCSP3, "<allDifferent> x[]", "<allDifferent> x[1..3] x[0]", "field 0: word 0"),
        (XCSP3, group, "<intension> eq(c[1],blue) </intension>", "number of templates"),
        (XCSP3, "as=\"y\"/>", "> 0 5 7..9 -3..-3 </var>", "number of domains"),
        (XCSP3, "black", "hint", "symbol 3"),
        (XCSP3, "maximize", "minimize", "objective"),
        (WEIGHTED, "5:0 1|2 2", "6:0 1|5:2 2", "relation 0: cost 0"),
        (WEIGHTED, "5000000015", "5000000014", "objective"),
        (WCSP, "1 -1\n", "1 2 0 0 100 1 2 4\n", "number of relations"),
    ] {
        assert_refused(against(instance, &convert(instance.replace(old, new))), reason);
    }
}

#[test]
fn notes_and_annotations_leave_no_trace() {
    let other = XCSP3.replace("a permutation", "1 2 3 0").replace("<decision> x[]", "<decision> y");
    against(XCSP3, &convert(other.replace("starred", "s").replace("clues", "redundant"))).unwrap();
}

#[test]
fn data_hidden_in_padding_is_caught() {
    for native in [VERSION_1, &convert(SAMPLE)] {
        assert_refused(against(SAMPLE, &forged(native, |bytes| bytes[23] = 1)), "the padding is not zero");
    }
}

#[test]
fn a_gap_before_or_after_the_directory_is_caught() {
    for native in [VERSION_1, &convert(SAMPLE)] {
        for (at, shift) in [(40, 8), (native.len() - 12, 0)] {
            let spaced = forged(native, |bytes| {
                let offset = bytes.len() - 8;
                bytes[offset] += shift;
                bytes.splice(at..at, [0; 8]);
            });
            assert_refused(against(SAMPLE, &spaced), "8 bytes are unaccounted");
        }
    }
}

#[test]
fn a_needlessly_wide_table_is_caught() {
    for native in [VERSION_1, &convert(SAMPLE)] {
        let wide = forged(native, |bytes| bytes[24..26].copy_from_slice(&[3, 0]));
        assert_refused(against(&edited("300|8", "3|8"), &wide), "width: the instance has 1, but the native file has 2");
    }
}

#[test]
fn a_second_spelling_of_a_number_is_caught() {
    // The first domain has three words, and starts with the constant 8.
    for (new, reason) in [
        (&[251, 3, 0, 65][..], "3 is written in too many bytes"),
        (&[252, 3, 0, 0, 0, 65], "3 is written in too many bytes"),
        (&[253, 3, 0, 0, 0, 0, 0, 0, 0, 65], "3 is written in too many bytes"),
        (&[3, 3, 16], "a short constant is written as a long one"),
    ] {
        assert_refused(against(SAMPLE, &respelt(SAMPLE, &[3, 65], new)), reason);
    }
}

#[test]
fn a_star_that_no_tuple_has_is_caught() {
    assert_refused(against(SAMPLE, &respelt(SAMPLE, &[0, 2, 1, 3, 0], &[0, 2, 1, 3, 1])), "relation 0: starred");
}

#[test]
fn no_byte_can_change_unnoticed() {
    let converted = [SAMPLE, XCSP3, WEIGHTED, WCSP].map(|instance| (instance, convert(instance)));
    for (instance, native) in converted.into_iter().chain([(SAMPLE, VERSION_1.to_vec())]) {
        for at in 0..native.len() - 4 {
            let changed = forged(&native, |bytes| bytes[at] ^= 1 << (at % 8));
            let message = against(instance, &changed).expect_err(&format!("byte {at}"));
            assert!(!message.contains("checksum"), "byte {at}: {message}");
        }
        let mut damaged = native;
        *damaged.last_mut().unwrap() ^= 1;
        assert_refused(against(instance, &damaged), "checksum");
    }
}
