"""The controls of GLPK's other solvers, which clients make whether they use them or not."""

import dataclasses


@dataclasses.dataclass
class glp_iocp:
    """The controls of the integer solver. They can be made and set, and nothing reads them."""

    msg_lev: int = 3
    br_tech: int = 4
    bt_tech: int = 3
    tol_int: float = 1e-5
    tol_obj: float = 1e-7
    tm_lim: int = 2**31 - 1
    out_frq: int = 5000
    out_dly: int = 10_000
    pp_tech: int = 2
    mip_gap: float = 0.0
    mir_cuts: int = 0
    gmi_cuts: int = 0
    cov_cuts: int = 0
    clq_cuts: int = 0
    presolve: int = 0
    binarize: int = 0
    fp_heur: int = 0
    ps_heur: int = 0


@dataclasses.dataclass
class glp_iptcp:
    """The controls of the interior-point solver, which are as idle."""

    msg_lev: int = 3
    ord_alg: int = 2


def glp_init_iocp(*controls: glp_iocp | glp_iptcp) -> None:
    """Set the controls to GLPK's defaults."""
    for parm in controls:
        vars(parm).update(vars(type(parm)()))


glp_init_iptcp = glp_init_iocp
