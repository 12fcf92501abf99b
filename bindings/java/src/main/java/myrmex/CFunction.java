package myrmex;

/**
 * The functions of {@code myrmex.h} with their numbers of parameters. All are called through one signature of 64-bit
 * words, so the JNI and Panama bridges know none by name.
 *
 * <p>A new C function needs a line here and a public method, and a new option a method in its builder. The tests fail
 * until they have them.
 */
enum CFunction {
    myrmex_version(0),
    myrmex_last_error(0),
    myrmex_last_diagnostic_count(0),
    myrmex_last_diagnostic(2),
    myrmex_option_count(1),
    myrmex_option_at(2),
    myrmex_handle_memory(4),
    myrmex_finding_nodes(3),

    myrmex_terms_parse(3),
    myrmex_terms_nodes(3),
    myrmex_terms_free(1),

    myrmex_program_new(1),
    myrmex_program_copy(2),
    myrmex_program_free(1),
    myrmex_program_set(3),
    myrmex_program_get(3),
    myrmex_program_cancel(1),
    myrmex_program_clear_cancel(1),
    myrmex_program_on_poll(3),
    myrmex_program_on_warning(3),
    myrmex_program_add_text(3),
    myrmex_program_add_named_text(4),
    myrmex_program_add_file(2),
    myrmex_program_add_bytes(4),
    myrmex_program_add_stream(4),
    myrmex_program_define_constant(3),
    myrmex_program_write(4),
    myrmex_program_write_file(3),
    myrmex_program_atom(3),
    myrmex_program_atom_from_nodes(4),
    myrmex_program_fresh_atom(2),
    myrmex_program_terms_of(4),
    myrmex_program_add_facts(3),
    myrmex_program_add_rule(6),
    myrmex_program_add_weight_rule(8),
    myrmex_program_add_minimize(5),
    myrmex_program_add_show(5),
    myrmex_program_add_project(3),
    myrmex_program_add_external(3),
    myrmex_program_add_assumptions(3),
    myrmex_program_add_heuristic(7),
    myrmex_program_add_edge(5),
    myrmex_program_mark_lines(6),
    myrmex_program_mark_last_rule(3),
    myrmex_program_ground(3),
    myrmex_program_ground_from_nodes(3),
    myrmex_program_revert(1),
    myrmex_program_use_group(2),
    myrmex_program_retract_group(2),
    myrmex_program_define_function(5),
    myrmex_program_inspect(2),
    myrmex_program_confine_files(2),
    myrmex_program_parse_text(5),
    myrmex_program_parse_file(3),
    myrmex_program_unpool(6),
    myrmex_program_add_trees(3),
    myrmex_program_on_script(4),
    myrmex_program_add_theory_atom(3),

    myrmex_trees_print(3),

    myrmex_call_add_results(3),
    myrmex_call_fail(2),
    myrmex_call_define_function(5),

    myrmex_grounding_free(1),
    myrmex_grounding_signatures(3),
    myrmex_grounding_atoms(6),
    myrmex_grounding_state(3),
    myrmex_grounding_state_from_nodes(4),
    myrmex_grounding_theory_atoms(2),
    myrmex_grounding_ground_literal(3),
    myrmex_grounding_literal(3),
    myrmex_grounding_observe(4),

    myrmex_solver_new(2),
    myrmex_solver_free(1),
    myrmex_solver_set(3),
    myrmex_solver_get(3),
    myrmex_solver_next(2),
    myrmex_solver_next_from(3),
    myrmex_solver_best(4),
    myrmex_solver_atom_from_nodes(4),
    myrmex_solver_terms_of(4),
    myrmex_solver_count(3),
    myrmex_solver_restart(1),
    myrmex_solver_cancel(1),
    myrmex_solver_clear_cancel(1),
    myrmex_solver_outcome(2),
    myrmex_solver_stop_reason(2),
    myrmex_solver_is_exhausted(2),
    myrmex_solver_best_costs(3),
    myrmex_solver_is_optimum_proven(2),
    myrmex_solver_best_candidate(2),
    myrmex_solver_statistics(3),
    myrmex_solver_statistic(3),
    myrmex_solver_on_iteration(3),
    myrmex_solver_on_poll(3),
    myrmex_solver_on_warning(3),
    myrmex_solver_sample_method(2),
    myrmex_solver_explain(2),
    myrmex_solver_why(4),
    myrmex_solver_check(4),
    myrmex_solver_holds_in_some(3),
    myrmex_solver_holds_in_every(3),
    myrmex_solver_holds_in_some_each(4),
    myrmex_solver_inspect(2),
    myrmex_solver_project(3),
    myrmex_solver_clear_projection(1),
    myrmex_solver_assume(3),
    myrmex_solver_failed_assumptions(3),
    myrmex_solver_set_external(3),
    myrmex_solver_hint(3),
    myrmex_solver_hint_model(2),
    myrmex_solver_lower_bounds(3),
    myrmex_solver_update(2),
    myrmex_solver_export(3),
    myrmex_solver_split(5),
    myrmex_solver_set_cube(3),
    myrmex_solver_tighten(3),
    myrmex_solver_add_propagator(3),
    myrmex_solver_add_nogood(3),

    myrmex_control_grounding(2),
    myrmex_control_map_literals(5),
    myrmex_control_add_weight_constraint(7),
    myrmex_control_add_minimize(5),
    myrmex_control_watch(4),
    myrmex_control_add_literals(3),
    myrmex_control_add_clauses(5),
    myrmex_control_imply(7),
    myrmex_control_attach(3),
    myrmex_control_answer(3),
    myrmex_control_fail(2),

    myrmex_cubes_free(1),
    myrmex_cubes_count(2),
    myrmex_cubes_at(5),

    myrmex_model_free(1),
    myrmex_model_kind(2),
    myrmex_model_contains(3),
    myrmex_model_contains_each(4),
    myrmex_model_contains_from_nodes(4),
    myrmex_model_atoms(6),
    myrmex_model_text(2),
    myrmex_model_terms(3),
    myrmex_model_nodes(3),
    myrmex_model_cost(3),
    myrmex_model_costs(3),
    myrmex_model_priorities(3),
    myrmex_model_is_optimal(2),
    myrmex_model_consequence_bounds(3),
    myrmex_model_dropped(3),
    myrmex_model_assignment(3),
    myrmex_model_value(5),
    myrmex_model_satisfies(3),

    myrmex_conflict_free(1),
    myrmex_conflict_kind(2),
    myrmex_conflict_rules(3),
    myrmex_conflict_is_minimal(2),

    myrmex_derivation_free(1),
    myrmex_derivation_reasons(3),
    myrmex_derivation_text(2),

    myrmex_verdict_free(1),
    myrmex_verdict_kind(2),
    myrmex_verdict_rule(2),
    myrmex_verdict_unfounded(3),
    myrmex_verdict_better_model(2);

    final int arity;
    private volatile long address;

    CFunction(int arity) {
        this.arity = arity;
    }

    /** Gives the bare result, for what returns no status or one that does not matter. */
    long call(Object... inputs) {
        try (Arguments arguments = new Arguments()) {
            arguments.addAll(inputs);
            return invoke(arguments.words(arity));
        }
    }

    /** Calls with the outputs behind the inputs and reads them, or throws the last error. */
    <T> T get(Out<T> out, Object... inputs) {
        try (Arguments arguments = new Arguments()) {
            arguments.addAll(inputs);
            long outputs = arguments.addOutputs(out);
            run(arguments.words(arity));
            return out.read().apply(outputs);
        }
    }

    /** Calls with all arguments as words, or throws the last error. */
    void run(long[] words) {
        int status = (int) invoke(words);
        if (status != 0) {
            throw MyrmexException.last(status);
        }
    }

    private long invoke(long[] words) {
        if (address == 0) {
            // A lookup may block, so these cannot wait until a call has failed.
            myrmex_last_error.find();
            myrmex_last_diagnostic_count.find();
            myrmex_last_diagnostic.find();
            find();
        }
        return Library.bridge().call(address, words);
    }

    private void find() {
        if (address == 0 && (address = Library.bridge().find(name())) == 0) {
            throw new UnsatisfiedLinkError("the native library is older than the jar: it has no " + name());
        }
    }
}
