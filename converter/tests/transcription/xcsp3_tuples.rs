//! Seeded tuple text of XCSP3, long enough to be cut by every buffer, against the values it was made from.

use fastrand::Rng;

use crate::{assert_malformed, native, rows, stated, with_constraints};

type Rows = Vec<Vec<Option<i64>>>;

/// Random rows, and the text of each. Rare oddities make the short cut give up on some batches and not others.
fn random_rows(random: &mut Rng, arity: usize) -> (Rows, Vec<String>) {
    let bound = random.choice([2, 128, 10_010, i32::MAX.into(), i64::MAX]).unwrap();
    let rarity = random.choice([10, 3_000, u64::MAX]).unwrap();
    let odd = [
        None,
        None,
        Some(-127),
        Some(-128),
        Some(random.choice([-1, -32_767, -32_768, i32::MIN.into(), -i64::MAX]).unwrap()),
    ];
    let count = random.usize(1..30_000) / arity + 1;
    let mut cell = |_| if random.u64(..rarity) == 0 { random.choice(odd).unwrap() } else { Some(random.i64(0..bound)) };
    let rows: Rows = (0..count).map(|_| (0..arity).map(&mut cell).collect()).collect();
    let separator = random.choice(["", "", " ", "\n"]).unwrap();
    let mut word = |cell: &Option<i64>| {
        let word = cell.map_or("*".into(), |value| value.to_string());
        match random.u64(..rarity) {
            0 => format!(" {word}\t"),
            1 => format!("{word}<!-- ) -->"),
            _ => word,
        }
    };
    let mut text = |row: &Vec<_>| format!("({}){separator}", row.iter().map(&mut word).collect::<Vec<_>>().join(","));
    let texts = rows.iter().map(&mut text).collect();
    (rows, texts)
}

fn with_table(arity: usize, tuples: &str) -> String {
    with_constraints(&format!(
        "<extension><list>{}</list><supports>{tuples}</supports></extension>",
        "y ".repeat(arity)
    ))
}

#[test]
fn tuples_and_stars_are_read_as_written() {
    for seed in 0..120 {
        let mut random = Rng::with_seed(seed);
        let arity = random.choice([1, 2, 3, 7, 5_000]).unwrap();
        let (expected, texts) = random_rows(&mut random, arity);
        let native = native(with_table(arity, &texts.concat()));
        assert!(rows(&native, 0) == expected, "seed {seed}");
        assert_eq!(native.table(0).star.is_some(), expected.concat().contains(&None), "seed {seed}");
    }
}

#[test]
fn a_bad_tuple_is_found_with_its_number_and_line() {
    for seed in 0..120 {
        let mut random = Rng::with_seed(seed);
        let (_, mut texts) = random_rows(&mut random, 2);
        let at = random.usize(1..=texts.len());
        let flaws = ["(1)", "(1,2,3)", "(1)(1,2,3)", "(1,,2)", "(1 2)", "1,2)", "((1,2)", ",(1,2)", "(1,a)", "()"];
        texts.insert(at, random.choice(flaws).unwrap().into());
        let line = 2 + texts[..at].concat().matches('\n').count();
        assert_malformed(with_table(2, &texts.concat()), &format!(":{line}: <supports>: tuple {}:", at + 1));
    }
}

#[test]
fn members_are_read_wherever_a_buffer_ends() {
    let members = (0..20_000).map(|value| format!("<args> x[{}] {value} </args>\n", value % 4));
    let group = format!("<group><clause> %0 %1 </clause>{}</group>", members.collect::<String>());
    let expected: Vec<_> = (0..20_000).map(|value| format!("Clause([v{} {value}])", value % 4)).collect();
    assert!(stated(with_constraints(&group)) == expected);
}
