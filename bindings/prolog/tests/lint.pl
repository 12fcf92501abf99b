% Loads the binding, runs Prolog's own checks on it, and wants PlDoc for each public predicate.

:- use_module(library(pldoc)).
:- use_module(library(pldoc/doc_process)).
:- use_module(library(pldoc/doc_html)).
:- doc_collect(true).
:- use_module(library(myrmex)).

main :-
    check,
    module_property(myrmex, exports(Exports)),
    forall(( member(Predicate, Exports), \+ ( member(Module, [myrmex, myrmex_control]),
                                             doc_comment(Module:Predicate, _, _, _) ) ),
           print_message(error, format('~q has no PlDoc', [Predicate]))),
    module_property(myrmex, file(File)),
    with_output_to(string(_), doc_for_file(File, [])).
