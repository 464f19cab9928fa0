"""--json-field, against Python's json module."""
import json
import random
import re

from support import ENGINES, CommandTest, stat


class Number(str):
    """As it was written."""


def load(line):
    """An object is a tuple of pairs, as a key may come twice."""
    return json.loads(line, parse_int=Number, parse_float=Number, parse_constant=Number, object_pairs_hook=tuple)


def values_at(value, path):
    if isinstance(value, list):
        return [found for item in value for found in values_at(item, path)]
    if isinstance(value, tuple):
        return [found for key, item in value if path is None or path.startswith(key + ".")
                for found in values_at(item, path and path[len(key) + 1:])]
    return [re.sub("[\ud800-\udfff]", "\ufffd", value)] if isinstance(value, str) and not path else []


def random_value(rng, depth=0):
    kind = rng.randrange(6 if depth < 3 else 3) if depth else rng.choice([3, 3, 3, 5, 0])
    if kind < 2:
        return "".join(
            rng.choices(["a", "b", "é", "😀", '"', "\\", "\n", "\0", " ", "1", "/", "-" * 9], k=rng.randrange(6)))
    if kind == 2:
        return rng.choice([1, -10, 1.5e300, 10**30, True, False, None, float("nan"), float("-inf")])
    if kind < 5:
        return {
            key: random_value(rng, depth + 1)
            for key in rng.sample(["a", "b", "a.b", "é", "ab", ""], rng.randrange(4))
        }
    return [random_value(rng, depth + 1) for _ in range(rng.choice([0, 1, 2, 3] * 9 + [300 * (depth == 2)]))]


def random_line(rng):
    return json.dumps(random_value(rng), ensure_ascii=rng.random() < 0.5, separators=rng.choice([(",", ":"),
                                                                                                 (" ,\t", " : ")]))


def damaged(rng, line):
    at = rng.randrange(len(line))
    return line[:at] + rng.choice(["", "", *'"\\,:{}[]0e.-u\tx']) + line[at + rng.randrange(2):]


class JsonLinesTest(CommandTest):
    def test_values_are_decoded(self):
        lines = '{"t":"caf\\u00e9"}\n{"t":"a\\nsecret"}\n'
        self.expect(["--json-field", "t", "-vw", "-e", "café", "-e", "secret"], "", stdin=lines)
        self.expect(["--json-field", "t", "-ob", "é"], "9:é\n", stdin=lines)
        self.expect(["--json-field", ".t", "-c", "t"], "1\n", stdin=lines)
        self.expect(["--json-field", ".", "-o", "\ufffd😀"], "\ufffd😀\n", stdin='"\\ud83d\\ud83d\\ude00"')
        self.expect(["--json-field", "a", "1"], '\ufeff{"a":1}\r\n', stdin='\ufeff{"a":1}\r\n\r\n')

    def test_random_records_and_damaged_ones(self):
        for seed in range(40):
            rng = random.Random(seed)
            lines = [random_line(rng) for _ in range(rng.choice([50, 200, 3000]))]
            lines = [damaged(rng, line) if rng.random() < 0.3 else line for line in lines]
            path = rng.choice([".", "a", "a.b", "é", "b.a"])
            patterns = rng.sample(["a", "é", "😀", '"', "\\", "1", "e+3", "ab", "NaN", "true", ""], 2)
            whole, invert = rng.random() < 0.3, rng.random() < 0.4
            want, bad = "", []
            for number, line in enumerate(lines, 1):
                try:
                    values = values_at(load(line), None if path == "." else path + ".")
                except ValueError:
                    bad += [number] if line.strip() else []
                    continue
                if any(p == value if whole else p in value for p in patterns for value in values) != invert:
                    want += f"{number}:{line}\n"
            how = ["--engine", ENGINES[seed % 2]]
            if seed % 3 == 0:
                how, patterns = ["-P"], [f"({re.escape(pattern)})" for pattern in patterns]
            self.write("t", "\n".join(lines) + rng.choice(["", "\n"]))
            with self.subTest(seed=seed):
                got = self.expect(["--json-field", path, "-n", *how, *["-x"] * whole, *["-v"] * invert,
                                   "-e", "\n".join(patterns), "t"], want, 2 if bad else None)
                self.assertEqual([int(n) for n in re.findall(rb"t:(\d+): not JSON", got.stderr)], bad)

    def test_replacing_leaves_valid_json(self):
        for seed in range(20):
            rng = random.Random(seed)
            lines = [random_line(rng) for _ in range(80)]
            pattern, new = rng.choice(["1", "é", '"', "\\", "😀"]), rng.choice(["", "0", '"\\\n', "<{}>"])
            got = self.run_command("--json-field", ".", "--passthru", "--replace", new, pattern, stdin="\n".join(lines))
            want = [[value.replace(pattern, new.replace("{}", pattern)) for value in values_at(load(line), None)]
                    for line in lines]
            self.assertEqual([values_at(load(line), None) for line in got.stdout.decode().split("\n")[:-1]], want, seed)
        self.expect(["--json-field", "a", "--replace", "2", "1"], '{"a":[22,"\\u00e92"],"1":1}\n',
                    stdin='{"a":[12,"\\u00e9\\u0031"],"1":1}')

    def test_errors_keep_their_lines_under_threads_shards_and_passes(self):
        lines = [f'{{"id":"k{number}"}}' if number % 70_001 else "{" for number in range(250_000)]
        self.write("t", "\n".join(lines))
        self.write("list", "".join(f"k{number}\n" for number in range(0, 250_000, 7)))
        args = ["--json-field", "id", "-vx", "-f", "list", "t"]
        want = "".join(line + "\n" for number, line in enumerate(lines) if number % 7 and line != "{")
        alone = self.expect([*args, "-j1"], want, 2)
        self.assertEqual(re.findall(rb"t:(\d+)", alone.stderr), [b"1", b"70002", b"140003", b"210004"])
        self.assertEqual(self.expect([*args, "-j3"], want, 2).stderr, alone.stderr)
        passes = self.expect([*args, "--memory=192K", "--stats"], want, 2)
        self.assertTrue(stat(passes, "passes") > 1 and passes.stderr.startswith(alone.stderr))
        shards = [self.run_command(*args, f"--shard={at}/3") for at in (1, 2, 3)]
        self.assertEqual([b"".join(run.stdout for run in shards), b"".join(run.stderr for run in shards)],
                         [alone.stdout, alone.stderr])

    def test_limits_and_notes(self):
        self.expect(["--json-field", ".", "-c", "1"], "1\n", stdin="[" * 1000 + "1" + "]" * 1000)
        self.expect_error(["--json-field", ".", "1"], ":1: nested more than 1000 deep", stdin="[" * 1_000_000)
        self.assertIn(b"no line has a string or number",
                      self.expect(["--json-field", "a[0]", "1"], "", stdin='{"a":[1]}').stderr)
        self.expect_error(["--json-field", "a", "--json-field", "b", "1"], "one path")
        self.assertFalse(self.expect(["--json-field", ".", "-m1", "1"], "1\n", stdin="1\nx\n").stderr)
        self.assertFalse(self.expect(["--json-field", ".", "-s", "1"], "1\n", 2, stdin="x\n1\n").stderr)
        self.expect(["--json-field", ".", "--count-matches", "1"], "2\n", 2, stdin="[1,\n11\n")
