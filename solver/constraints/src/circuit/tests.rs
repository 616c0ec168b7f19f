use arcwise_interface::Technique;
use arcwise_state::domain::Domain;
use fastrand::Rng;

use super::Circuit;
use crate::tests::{assert_sound, on_all};

#[test]
fn circuit_is_sound_with_its_propagators_and_without() {
    let mut conflicts = 0;
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let count = rng.i64(2..8);
        let domains = (0..count).map(|_| Domain::from_values((0..4).map(|_| rng.i64(0..=count)))).collect();
        let without = &[Technique::Circuit][..usize::from(seed % 10 == 1)];
        conflicts += assert_sound(&on_all(domains, Circuit, seed % 4 == 0), without, seed);
    }
    assert!(conflicts > 20, "only {conflicts} conflicts");
}
