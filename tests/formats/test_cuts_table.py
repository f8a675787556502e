import numpy as np

from arrayproof.formats.cuts_table import cuts_csv


def test_rows_run_through_theta_in_each_cut_and_a_missing_pattern_is_empty():
    levels = np.array([[-1e-9, -1], [-2, -3.25]])
    text = cuts_csv(
        np.array([0.0, 90]), np.array([-90, 0.125]), {"ideal": levels, "array_factor": 2 * levels}
    )
    assert text.splitlines() == [
        "phi_deg,theta_deg,array_factor_db,ideal_db,full_wave_db",
        "0,-90,0.000,0.000,",
        "0,0.125,-2.000,-1.000,",
        "90,-90,-4.000,-2.000,",
        "90,0.125,-6.500,-3.250,",
    ]
