import pytest
import swiglpk

import simplexjit.glpk as glp


@pytest.mark.parametrize(("field", "value"), [("presolve", 1), ("it_lim", 0)])
def test_an_lp_without_entries_is_solved_before_the_controls_count(field, value):
    def run(own):
        lp, control = own.glp_create_prob(), own.glp_smcp()
        own.glp_init_smcp(control), setattr(control, field, value), own.glp_add_cols(lp, 1)
        own.glp_set_col_bnds(lp, 1, own.GLP_LO, 0, 0), own.glp_set_obj_coef(lp, 1, -1)
        return own.glp_simplex(lp, control), own.glp_get_status(lp)

    assert run(glp) == run(swiglpk)


def test_three_thirds_are_exactly_one():
    glp.glp_add_cols(lp := glp.glp_create_prob(), 3), glp.glp_add_rows(lp, 1)
    for j in 1, 2, 3:
        glp.glp_set_col_bnds(lp, j, glp.GLP_DB, 0, 1 / 3)
    glp.glp_set_mat_row(lp, 1, 3, [0, 1, 2, 3], [0, 1, 1, 1])
    glp.glp_set_row_bnds(lp, 1, glp.GLP_FX, 1, 1)
    assert (glp.glp_exact(lp, None), glp.glp_get_status(lp)) == (0, glp.GLP_OPT)
