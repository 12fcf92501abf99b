"""An application that uses all that clingo_main offers. The names of its files tell its `main` what else to do."""

import sys
from collections.abc import Callable, Sequence

from clingo import Application, ApplicationOptions, Control, Flag, MessageCode, Model, Number, clingo_main


def say(*words: object) -> bool:
    print(*words, flush=True)
    return "bad" not in words


class Sample(Application):
    program_name, version, message_limit = "sample", "1.2", 2

    def __init__(self) -> None:
        self.flag, self.invalid = Flag(True), Flag()

    def register_options(self, options: ApplicationOptions) -> None:
        options.add("Own", "value,x", "A value, %A", lambda value: say("value", value), argument="<v>")
        options.add("Own", "many", "Many values", lambda value: say("many", value), multi=True)
        options.add("Own", "rare,@1", "A rare one", say)
        options.add_flag("Own", "flag", "A flag", self.flag)
        options.add_flag("Own", "invalid", "Fail", self.invalid)

    def validate_options(self) -> bool:
        return say("flag", self.flag.flag) and not self.invalid

    def logger(self, code: MessageCode, message: str) -> None:
        say(code)

    def print_model(self, model: Model, printer: Callable[[], None]) -> None:
        say("before", sorted(map(str, model.symbols(theory=True))), model.cost)
        printer()
        say("after")

    def main(self, control: Control, files: Sequence[str]) -> None:
        say(files)
        if "raise" in files:
            raise ValueError("main fails")
        if "return" in files:
            return
        for file in files or ["-"]:
            control.load(file)
        control.ground([("base", [])])
        say(control.solve(on_model=lambda model: model.extend([Number(7)])))
        if "twice.lp" in files:
            control.ground([("more", [])])
            with control.solve(async_=True) as handle:
                say(handle.get())


if __name__ == "__main__":
    sys.exit(clingo_main(Sample()))
