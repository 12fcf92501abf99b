:- module(myrmex_native,
          [ handle_cancel/2, handle_close/1, handle_type/2, model_weigh/1, weight_of_handles/1,
            handle_set_note/3, handle_note/3,
            plain_name/1, must_be_atom/1, must_be_term/1,
            handle_on_poll/2, handle_on_warning/2, solver_on_iteration/2, put_off_thread_exit/1,
            program_define_function/3, program_on_script/3,
            program_new/1, program_copy/2, program_add_text/2, program_add_named_text/3, program_add_file/2,
            program_add_bytes/3, program_add_facts/2, program_define_constant/3, program_confine_files/2,
            program_mark_lines/6, program_ground/2, program_ground_from_nodes/2, program_revert/1,
            program_use_group/2, program_retract_group/2,
            program_add_stream/3, program_write/3, program_write_file/3,
            program_atom/3, handle_atom/3, handle_terms_of/3, terms_parse/2,
            program_fresh_atom/2, program_add_rule/4,
            program_add_weight_rule/6, program_mark_last_rule/3, program_add_minimize/4, program_add_show/3,
            program_add_project/2, program_add_external/3, program_add_assumptions/2, program_add_heuristic/6,
            program_add_edge/4,
            grounding_signatures/2, grounding_atoms/5, grounding_state/3,
            library_version/1, option_table/1, handle_set/3, handle_get/3,
            solver_new/2, solver_next_from/4, solver_next_terms/2, solver_next_terms_from/4, solver_best/6,
            solver_count/3, solver_restart/1, solver_update/1,
            solver_assume/3, solver_failed_assumptions/3, solver_set_external/3, solver_hint/2, solver_hint_model/2,
            solver_project/2, solver_clear_projection/1,
            solver_outcome/2, solver_stop_reason/2, solver_sample_method/2, solver_is_exhausted/2,
            solver_is_optimum_proven/2, solver_best_costs/2, solver_lower_bounds/2, solver_best_candidate/2,
            solver_statistics/2, solver_statistic/3,
            solver_export/2, solver_split/4, solver_set_cube/2, solver_tighten/2,
            model_shown/2, model_text/2, model_texts/2, model_kind/2, model_contains/2, model_contains_all/2,
            model_contains_term/2, model_atoms/5, model_cost/3, model_assignment/2, model_value/3,
            model_costs/2, model_priorities/2, model_is_optimal/2, model_consequence_bounds/3, model_dropped/2,
            solver_explain/2, solver_why/5, solver_check/4, solver_holds_in/4, solver_holds_in_some_each/3,
            program_parse_text/4, program_parse_file/3, program_unpool/5, program_add_trees/2, trees_print/2,
            grounding_theory_atoms/2, grounding_ground_literal/3, grounding_observe/3, model_satisfies/2,
            program_add_theory_atom/2,
            solver_add_propagator/8, solver_clear_propagators/1, solver_add_nogood/2,
            control_solver/2, control_map_literals/4, control_watch/3, control_add_literal/2, control_add_clause/3,
            control_imply/3, control_add_weight_constraint/6, control_add_minimize/4, control_attach/2,
            control_value/3, control_level_of/3, control_state/4, control_trail/3, control_undone/2
          ]).

/** <module> The foreign predicates

Most are named after the function of myrmex.h that they call, and take its arguments in the same order. They are no
part of the public interface.
*/

:- use_foreign_library(foreign(myrmex4pl)).
