//! Seeded tuple text, long enough to be cut by every buffer, against the values it was made from.

use fastrand::Rng;

use crate::{assert_refused, native, with_relation};

/// Random rows, and the text of each. Rare oddities make the short cut give up on some batches and not others.
fn random_rows(random: &mut Rng, arity: usize) -> (Vec<i32>, Vec<String>) {
    let bound = random.choice([2, 12, 130, 10_000, 10_010, i32::MAX]).unwrap();
    let rarity = random.choice([10, 3_000, u64::MAX]).unwrap();
    let space = random.choice([" ", "\t", "  ", "\n", "\r\n"]).unwrap();
    let margin = random.choice(["", " "]).unwrap();
    let mut cells = Vec::new();
    let mut word = |random: &mut Rng| {
        let value = if random.u64(..rarity) == 0 { random.i32(..) } else { random.i32(0..bound) };
        cells.push(value);
        match random.u64(..rarity) {
            0 => format!("{value:+07}"),
            1 => format!("{value}<!-- 1|\n -->"),
            2 => format!("<![CDATA[{value}]]>"),
            3 => format!("&#32;{value}"),
            _ => value.to_string(),
        }
    };
    let count = random.u32(1..40_000) as usize / arity + 1;
    let rows = (0..count).map(|_| (0..arity).map(|_| word(random)).collect::<Vec<_>>().join(space));
    let rows = rows.map(|row| format!("{margin}{row}{margin}")).collect();
    (cells, rows)
}

#[test]
fn tuples_are_read_as_written() {
    for seed in 0..120 {
        let mut random = Rng::with_seed(seed);
        let arity = random.choice([1, 2, 3, 7, 40, 5_000]).unwrap();
        let (cells, rows) = random_rows(&mut random, arity);
        let native = native(with_relation(arity, &rows.join("|")));
        let relation = native.relation(0);
        assert_eq!(relation.rows(), rows.len(), "seed {seed}");
        assert!((0..cells.len()).all(|at| relation.value(at / arity, at % arity) == cells[at]), "seed {seed}");
    }
}

#[test]
fn a_bad_tuple_is_found_with_its_number_and_line() {
    for seed in 0..120 {
        let mut random = Rng::with_seed(seed);
        let arity = random.choice([2, 3, 7]).unwrap();
        let (_, mut rows) = random_rows(&mut random, arity);
        let at = random.u32(..rows.len() as u32) as usize;
        // The second has the right number of values in all, but a bar in the wrong place.
        let flaws = ["1 ".repeat(arity + 1), format!("1|{}", "1 ".repeat(2 * arity - 1)), "1 x".into()];
        rows[at] = random.choice(flaws).unwrap();
        let line = 1 + rows[..at].concat().matches('\n').count();
        assert_refused(with_relation(arity, &rows.join("|")), &format!(":{line}: relation R: tuple {}:", at + 1));
    }
}
