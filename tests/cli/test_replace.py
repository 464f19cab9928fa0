"""--replace and --passthru on plain lines."""
import random
import re

from support import ENGINES, CommandTest, stat


class ReplaceTest(CommandTest):
    def test_labels(self):
        self.write("names.tsv", "city\tNew York\nword\tNew\nstate\tNew York\n")
        args = ["--named", "-f", "names.tsv", "--replace", "<{}>"]
        text = "a\nfrom New York\nb\n"
        self.expect([*args, "--passthru"], "a\nfrom <city>\nb\n", stdin=text)
        self.expect([*args, "--passthru", "-n"], "1-a\n2:from <city>\n3-b\n", stdin=text)
        self.expect([*args, "-A1"], "from <city>\nb\n", stdin=text)
        self.expect([*args, "-ob"], "7:<city>\n", stdin=text)
        self.write("kinds.tsv", "number\t[0-9]+\nword\t[a-z]+\nany\t[a-z0-9]+\n")
        self.expect(["--named", "-Ef", "kinds.tsv", "--replace", "{}{}"], "numbernumber wordword anyany\n",
                    stdin="12 ab a1")

    def test_against_python(self):
        for seed in range(12):
            rng = random.Random(seed)
            text = "".join(rng.choices("aab \n", k=rng.choice([200, 300_000]))) + "ab" * rng.choice([1, 200_000]) + "\n"
            patterns = {"".join(rng.choices("ab", k=rng.randint(1, 4))) for _ in range(4)}
            want = re.sub("|".join(sorted(patterns, key=len, reverse=True)), r"[\g<0>]", text)
            self.expect(["--engine", ENGINES[seed % 2], "--passthru", "--replace=[{}]", "\n".join(patterns)], want,
                        stdin=text)

    def test_passthru_loses_nothing(self):
        text = b"\xef\xbb\xbfa\r\n\xff\n\0a\n"
        self.expect(["--passthru", "--replace=b", "a"], text.replace(b"a", b"b"), stdin=text)
        self.expect(["--passthru", "--replace=b", "-m1", "a"], text.replace(b"a", b"b", 1), stdin=text)
        self.expect(["--passthru", "-f", "/dev/null"], text, 1, stdin=text)

    def test_threads_shards_and_passes(self):
        self.write("list", "".join(f"k{number}\n" for number in range(0, 300_000, 7)))
        self.write("t", "".join(f"k{number} x\n" for number in range(300_000)))
        want = "".join(f"{'-' if number % 7 == 0 else ''}k{number} x\n" for number in range(300_000))
        args = ["--passthru", "--replace=-{}", "-wf", "list", "t"]
        self.expect([*args, "-j3"], want)
        self.assertGreater(stat(self.expect([*args, "--memory=256K", "--stats"], want), "passes"), 1)
        self.assertEqual(b"".join(self.run_command(*args, f"--shard={at}/3").stdout for at in (1, 2, 3)), want.encode())

    def test_refused_combinations(self):
        for args in ["--replace=x", "-v"], ["--replace=x", "-c"], ["--passthru",
                                                                   "-o"], ["--passthru",
                                                                           "-C1"], ["--replace=x", "--json"]:
            self.expect_error([*args, "a"], "cannot be combined")
