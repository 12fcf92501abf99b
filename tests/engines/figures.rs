//! The papers' main results, with fewer seeds than the benchmark takes.

use crate::programs::{col_board, ham_sim, waerden};
use crate::trials::trials;

#[test]
fn pheromone_makes_ants_succeed() {
    let percent =
        |program, settings, seeds| trials(program, &format!("engine=aco {settings}"), 0, seeds).percent_solved;
    let (simplex, board) = (ham_sim(5), col_board(7));
    assert!(percent(&simplex, "aco.ants=400 aco.reinforced=10 iterations=30", 20) >= 95.0);
    assert!((10.0..=35.0).contains(&percent(&simplex, "aco.ants=5000 iterations=1", 30)));
    assert!(percent(&board, "aco.ants=20 aco.reinforced=10% iterations=30", 40) >= 65.0);
    assert!(percent(&board, "aco.ants=20 aco.reinforced=0 iterations=30", 40) <= 25.0);
}

#[test]
fn chains_need_no_more_proposals_than_in_the_paper() {
    let experiments = [
        (waerden(150, 6), "engine=mfc mfc.k=25 mfc.theta=100/4650", 0, 195_189.0),
        (waerden(150, 6), "engine=samc", 0, 195_189.0),
        (waerden(35, 4), "engine=mfc mfc.k=15 mfc.theta=70/444 repair=true", 1, 132_098.0),
    ];
    for (program, settings, dropped, paper) in experiments {
        let result = trials(&program, settings, dropped, 8);
        assert!(
            result.percent_solved == 100.0 && result.mean_iterations <= paper,
            "{settings}: {}",
            result.mean_iterations
        );
    }
}
