#!/usr/bin/env python3
"""Writes completions/ from the option table, as --help prints it: completions.py DMGREP."""
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

FOLDER = Path(__file__).resolve().parents[1] / "completions"
NOTICE = "# Written by packaging/completions.py from dmgrep's option table; do not edit."
FILE_VALUES = {"FILE", "LIST", "SAVED", "TEMPLATE"}
SUGGESTED = {"SIZE": ["1M", "64M", "256M", "1G", "4G"]}
LIST_ENCODINGS = "iconv -l | tr -d /"
HELP_ROW = re.compile(r"^ +(-[-\w]+(?:, -[-\w]+)*)(?:(\[?)=([^\s\]]+)\]?)?\s{2,}(\S.*)$", re.MULTILINE)


@dataclass
class Option:
    spellings: list[str]
    value: str  # empty for a flag
    optional: bool
    help: str

    @property
    def choices(self) -> list[str]:
        if "|" in self.value:
            return [choice for choice in self.value.split("|") if not choice.isupper()]
        return SUGGESTED.get(self.value, [])


def read_options(dmgrep: str) -> list[Option]:
    text = subprocess.run([dmgrep, "--help"], capture_output=True, text=True, check=True).stdout
    return [Option(names.split(", "), value, bool(bracket), about)
            for names, bracket, value, about in HELP_ROW.findall(text)]


def bash_action(option: Option) -> str:
    if option.choices:
        return f'kind=(-W "{" ".join(option.choices)}")'
    if option.value in FILE_VALUES:
        return "kind=(-f)"
    return {"COMMAND": "kind=(-c)", "ENCODING": f'kind=(-W "$({LIST_ENCODINGS})")'}.get(option.value, "return")


def bash(options: list[Option]) -> str:
    cases = []
    for option in options:
        if option.value:
            names = "|".join(name + ("=" if option.optional else "") for name in option.spellings)
            cases.append(f"    {names}) {bash_action(option)} ;;")
    optional = "|".join(name for option in options if option.optional for name in option.spellings)
    words = ["        " + " ".join(option.spellings) for option in options]
    newline = "\n"
    return f"""{NOTICE}
# shellcheck shell=bash

_dmgrep() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} option=${{COMP_WORDS[COMP_CWORD - 1]}} kind=(-f) joined=
  # Bash splits --name=value into three words.
  if [[ $word == = ]]; then
    word='' joined=yes
  elif [[ $option == = ]]; then
    option=${{COMP_WORDS[COMP_CWORD - 2]}} joined=yes
  fi
  case $option in
    {optional}) option+=${{joined:+=}} ;;
    -[!-]?*) option=-${{option: -1}} ;;
  esac
  COMPREPLY=()
  case $option in
{newline.join(cases)}
    *)
      [[ $word != -* ]] || kind=(-W "
{newline.join(words)}")
      ;;
  esac
  [[ ${{kind[0]}} != -f ]] || compopt -o filenames 2>/dev/null
  mapfile -t COMPREPLY < <(compgen "${{kind[@]}}" -- "$word")
}}

complete -F _dmgrep dmgrep
"""


def zsh_action(option: Option) -> str:
    if option.choices:
        return f"({' '.join(option.choices)})"
    if option.value in FILE_VALUES:
        return "_files"
    return {"COMMAND": "_command_names -e", "ENCODING": f"{{compadd -- $({LIST_ENCODINGS})}}"}.get(option.value, " ")


def zsh(options: list[Option]) -> str:
    rows = []
    for option in options:
        about = re.sub(r"([\[\]:$])", r"\\\1", option.help).replace("'", "'\\''")
        label = "choice" if "|" in option.value else option.value.lower()
        value = f":{label}:{zsh_action(option)}" if option.value else ""
        for name in option.spellings:
            joiner = "" if not option.value else "=-" if option.optional else "=" if name.startswith("--") else "+"
            rows.append(f"  '*{name}{joiner}[{about}]{':' * option.optional}{value}' \\\n")
    return f"#compdef dmgrep\n{NOTICE}\n\n_arguments -s -S \\\n{''.join(rows)}  '*:file:_files'\n"


def fish_action(option: Option) -> str:
    if option.choices:
        return f" {'-f' if option.optional else '-x'} -a '{' '.join(option.choices)}'"
    if option.value in FILE_VALUES:
        return " -r -F"
    actions = {"": "", "COMMAND": " -x -a '(__fish_complete_command)'", "ENCODING": f" -x -a '({LIST_ENCODINGS})'"}
    return actions.get(option.value, " -x")


def fish(options: list[Option]) -> str:
    rows = []
    for option in options:
        names = " ".join(f"-l {name[2:]}" if name.startswith("--") else f"-s {name[1]}" for name in option.spellings)
        about = option.help.replace("'", "\\'")
        rows.append(f"complete -c dmgrep {names}{fish_action(option)} -d '{about}'\n")
    return f"{NOTICE}\n\n{''.join(rows)}"


def scripts(options: list[Option]) -> dict[str, str]:
    return {"dmgrep.bash": bash(options), "_dmgrep": zsh(options), "dmgrep.fish": fish(options)}


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    for file_name, script in scripts(read_options(sys.argv[1])).items():
        (FOLDER / file_name).write_text(script)
