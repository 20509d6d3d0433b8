"""Small random Kconfig trees, and the kernel's own `conf` to say what they mean."""

import random
import subprocess

from diagnosis import change
from diagnosis.kconfig.dotconfig import read_config, setting
from tools.kconfig.kernel import settings

VALUES = {
    "bool": "ny",
    "tristate": "nmy",
    "int": ("0", "3", "8", "20"),
    "hex": ("0x0", "0x4", "0x10"),
    "string": ('""', '"a"', '"b c"'),
}


class RandomTree:
    """An option reads only earlier ones and selects only later ones, so there is no circle."""

    def __init__(self, seed, *, tristate_choices, size=12):
        self.rng = rng = random.Random(seed)
        self.kinds = {"MODULES": "bool"}
        self._lines = ["config MODULES", ' bool "Modules"', " modules"]
        weights = {"bool": 5, "tristate": 7, "int": 1, "hex": 0.5, "string": 0.5, "choice": 1.5}
        kinds = rng.choices([*weights], [*weights.values()], k=size)
        self._later = {f"O{number}": kind for number, kind in enumerate(kinds)}
        for name in [*self._later]:
            kind = self._later.pop(name)
            block = rng.choices(["", "if", "menu"], [8, 1, 1])[0]
            condition = self._expression()
            menu = f'menu "Menu"\n {rng.choice(["visible if", "depends on"])} {condition}'
            self._lines.append({"": "", "if": f"if {condition}", "menu": menu}[block])
            if kind == "choice":
                self._choice(name, old=tristate_choices)
            else:
                for _ in range(rng.choices([1, 2], [7, 1])[0]):
                    self._option(name, kind, prompt=rng.random() < 0.75)
                self.kinds[name] = kind
            self._lines.append(f"end{block}" if block else "")
        self.text = "\n".join(self._lines) + "\n"

    def _expression(self, depth=0):
        rng = self.rng
        if depth < 2 and rng.random() < 0.3:
            sign = rng.choice(["&&", "||"])
            return f"({self._expression(depth + 1)} {sign} {self._expression(depth + 1)})"
        name = rng.choice([*self.kinds])
        kind = self.kinds[name]
        if kind in ("bool", "tristate") and rng.random() < 0.85:
            return rng.choice(["", "", "", "!"]) + name
        signs = ["=", "!=", "<", ">="] if kind in ("int", "hex") else ["=", "!="]
        comparison = f"{rng.choice(signs)} {rng.choice(VALUES[kind])}"
        # The conf of Linux 6.12 crashes on, or misreads, a bool that is compared in this way.
        return f"!{name}" if (kind, comparison) == ("bool", "!= y") else f"{name} {comparison}"

    def _if(self, chance=0.4):
        return f" if {self._expression()}" if self.rng.random() < chance else ""

    def _option(self, name, kind, *, prompt, member=False):
        rng, add = self.rng, self._lines.append
        add(f"config {name}")
        add(f' {kind} "Prompt"{self._if(0.2)}' if prompt else f" {kind}")
        if rng.random() < (0.25 if member else 0.6):
            add(f" depends on {self._expression()}")
        levels = kind in ("bool", "tristate")
        for _ in range(0 if member else rng.choice([0, 1, 1, 2])):
            value = self._expression() if levels and rng.random() < 0.3 else None
            add(f" default {value or rng.choice(VALUES[kind])}{self._if()}")
        if kind == "int" and rng.random() < 0.5:
            add(f" range 2 10{self._if()}")
        targets = [other for other, its in self._later.items() if its in ("bool", "tristate")]
        for verb, chance in ("select", 0.45), ("imply", 0.2):
            if levels and targets and rng.random() < chance:
                add(f" {verb} {rng.choice(targets)}{self._if(0.3)}")

    def _choice(self, name, *, old):
        rng, add = self.rng, self._lines.append
        kind = "tristate" if old and rng.random() < 0.3 else "bool"
        members = [f"{name}_{letter}" for letter in "ABC"[: rng.choice([2, 3])]]
        add(f'choice\n {kind if old else "prompt"} "Choice"{self._if(0.15)}')
        add(f" depends on {self._expression()}" if rng.random() < 0.4 else "")
        add(" optional" if old and rng.random() < 0.15 else "")
        add(f" default {rng.choice(members)}{self._if()}" if rng.random() < 0.6 else "")
        for member in members:
            self._option(member, kind, prompt=True, member=True)
        add("endchoice")
        self.kinds |= dict.fromkeys(members, kind)

    def some_lines(self, share=0.7):
        names = self.rng.sample([*self.kinds], round(share * len(self.kinds)))
        return {name: self.rng.choice(VALUES[self.kinds[name]]) for name in names}


def conf(program, folder, text):
    """What `conf --olddefconfig` writes, for the Kconfig file in the folder."""
    (folder / ".config").write_text(text)
    command = [program, "--olddefconfig", "Kconfig"]
    subprocess.run(command, cwd=folder, env={}, check=True, capture_output=True)
    return (folder / ".config").read_text()


def changed(model, base, requirements, **more):
    """`base` is the text of a .config, and `requirements` maps names to values."""
    wanted = [setting(name, value) for name, value in requirements.items()]
    return change(model, read_config(base.encode(), "base"), wanted, **more)


def holds(requirements, text):
    result = settings(text)
    return all(result.get(name, "n") == value for name, value in requirements.items())
