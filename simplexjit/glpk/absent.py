"""What is out of scope. Each routine raises an error that says so."""

from collections.abc import Callable
from typing import NoReturn

_KINDS = {
    "integer or interior-point routines": """intopt interior attr
        mip_status mip_obj_val mip_row_val mip_col_val ipt_status ipt_obj_val ipt_row_prim
        ipt_row_dual ipt_col_prim ipt_col_dual print_mip print_ipt read_mip read_ipt write_mip
        write_ipt ios_add_row ios_best_node ios_branch_upon ios_can_branch ios_clear_pool
        ios_curr_node ios_del_row ios_get_prob ios_heur_sol ios_mip_gap ios_next_node
        ios_node_bound ios_node_data ios_node_level ios_pool_size ios_prev_node ios_reason
        ios_row_attr ios_select_node ios_terminate ios_tree_size ios_up_node intfeas1 minisat1
        check_cnfsat read_cnfsat write_cnfsat""",
    "MathProg; convert a model with glpsol --check --wlp": """mpl_alloc_wksp mpl_build_prob
        mpl_free_wksp mpl_generate mpl_init_rand mpl_postsolve mpl_read_data mpl_read_model""",
    "separate presolver; set presolve in glp_smcp": """npp_alloc_wksp npp_build_prob npp_free_wksp
        npp_load_prob npp_obtain_sol npp_postprocess npp_preprocess1""",
    "graph routines; solve a flow as an LP": """add_arc add_vertices asnprob_hall asnprob_lp
        asnprob_okalg check_asnprob cpp create_graph create_v_index del_arc del_vertices
        delete_graph delete_v_index erase_graph find_vertex gridgen maxflow_ffalg maxflow_lp
        mincost_lp mincost_okalg mincost_relax4 netgen read_asnprob read_ccdata read_graph
        read_maxflow read_mincost rmfgen set_graph_name set_vertex_name strong_comp top_sort
        wclique_exact weak_comp write_asnprob write_ccdata write_graph write_maxflow
        write_mincost""",
    "routines for C's memory, errors, clock and printing": """alloc realloc free mem_limit mem_usage
        at_error error_hook config init_env time difftime printf puts""",
}


def _refusal(name: str, kind: str) -> Callable[..., NoReturn]:
    def refuse(*_: object) -> NoReturn:
        raise NotImplementedError(f"{name} is out of scope: simplexjit has no {kind}")

    refuse.__name__ = refuse.__qualname__ = name
    refuse.__doc__ = f"Raise `NotImplementedError`: simplexjit has no {kind}."
    return refuse


globals().update(
    (f"glp_{name}", _refusal(f"glp_{name}", kind))
    for kind, names in _KINDS.items()
    for name in names.split()
)
