"""--hosts, against a model that cuts the text into names and asks Python's ipaddress module."""
import ipaddress
import random
import re

from support import ENGINES, CommandTest, stat


def model(patterns, text):
    hits = []
    for token in re.finditer(r"[\w-]+(\.[\w-]+)*", text):
        name = token[0].lower()
        for number, pattern in enumerate(patterns, 1):
            if "/" in pattern:
                try:
                    found = ipaddress.ip_address(name) in ipaddress.ip_network(pattern, strict=False)
                except ValueError:
                    continue
            else:
                found = name == pattern or (pattern[-1].isalpha() and name.endswith("." + pattern))
            if found:
                hits.append((token.end() - 1, token.start() if "/" in pattern else token.end() - len(pattern), number))
    return "".join(f"{start}:{end}:{number}\n" for end, start, number in sorted(hits))


class HostsTest(CommandTest):
    def selects(self, pattern, selected, others):
        self.expect(["--hosts", "-F", pattern], "".join(line + "\n" for line in selected),
                    stdin="\n".join(selected + others))

    def test_names(self):
        self.selects("ad.example", ["a.b.ad.example", "See AD.Example.", "https://me@ad.example:80/x", "访问ad.example的"],
                     ["x-ad.example", "ad.example.org", "bad.example", "ad.example-cdn", "müad.example", "ad.exampleé"])

    def test_addresses(self):
        for pattern in "1.2.3.4", "1.2.3.4/32", "1.2.3.5/30":
            self.selects(pattern, ["1.2.3.4", "from 1.2.3.4.", "[1.2.3.4]:80", "::ffff:1.2.3.4"],
                         ["1.2.3.45", "1.2.3.4.5", "5.1.2.3.4", "11.2.3.4", "a.1.2.3.4", "1.2.3.4.example"])
        for pattern in "2001:db8::1", "2001:0DB8::/127":
            self.selects(pattern, ["[2001:db8::1]:80", "src:2001:0db8:0:0:0:0:0:1: refused", "to 2001:DB8::1."],
                         ["2001:db8::12", "2001:db8::1:5", "1:2001:db8::1", "12:00:01"])

    def test_random_lists(self):
        for seed in range(16):
            rng = random.Random(seed)

            def address():
                return ".".join(rng.choices(["1", "12", "200"], k=4))

            def name():
                return ".".join(rng.choices(["a", "ab", "b-a", "é"], k=rng.randint(1, 3)))

            patterns = sorted({
                rng.choice([name(), address(), f"{address()}/{rng.randrange(33)}" if seed % 2 else name()])
                for _ in range(12)
            })
            text = "".join(
                rng.choice([name().upper(), name(), address()]) +
                rng.choice([" ", " ", "\n", ".", ". ", "-", "..", "/", ""]) for _ in range(rng.choice([300, 4000])))
            self.write("t", text)
            args = [
                "--hosts", "-b", "--pattern-number", "--engine", ENGINES[seed // 2 % 2], "-e", "\n".join(patterns), "t"
            ]
            # Offsets count bytes, so the model sees each accented letter as two.
            want = model([pattern.replace("é", "ee") for pattern in patterns], text.lower().replace("é", "ee"))
            self.expect(args, want)
            self.assertEqual(b"".join(self.run_command(*args, f"--shard={at}/5").stdout for at in range(1, 6)),
                             want.encode())

    def test_block_lists(self):
        self.write(
            "list", "[Adblock Plus 2.0]\n! c\n# c\n127.0.0.1 localhost local\nfe80::1%lo0 localhost\n0.0.0.0 0.0.0.0\n"
            "*.a.test\r\n0.0.0.0\tb.test c.test # c\n||d.test^\n e[.]test \nf.test.\n10.1.0.0/16 ; c\n10.1.0.0/16\n")
        want = "".join(f"1:{host}\n" for host in [*(f"{letter}.test" for letter in "abcdef"), "10.1.0.0/16"])
        text = "a.test b.test c.test x.d.test e.test f.test 10.1.2.3 10.2.0.1 localhost x.local 0.0.0.0"
        self.assertFalse(self.expect(["--hosts", "--count-patterns", "-f", "list"], want, stdin=text).stderr)
        self.expect(["--hosts", "0.0.0.0 ip6-ad.test ip6-loopback"], "10:ip6-ad.test\n",
                    stdin="ip6-ad.test ip6-loopback")
        self.write("list", "a.test\nhttps://b.test/\n1.2.3\n10.0.0.0/33\n10.0.0.1 db\n")
        self.expect_error(["--hosts", "-f", "list"], "list:2: 'https://b.test/' is not", "list:3", "list:4", "list:5")

    def test_with_tables_passes_and_dictionaries(self):
        text = 'url,note\nhttp://x.h7.test/,a\nb,h7.test\n"10.0.7.9",c\nh7.test.org,d\n'
        for ranges in 0, 9000:
            self.write(
                "list", "".join(f"h{n}.test\n" for n in range(30_000)) + "".join(f"10.{n // 256}.{n % 256}.0/24\n"
                                                                                 for n in range(ranges)))
            want = "url,note\nhttp://x.h7.test/,a\n" + '"10.0.7.9",c\n' * (ranges > 0)
            self.expect(["--hosts", "-f", "list", "--save-dict", "d"], "", 0)
            self.expect(["--dict", "d", "--csv", "--field", "url"], want, stdin=text)
            got = self.expect(["--dict", "d", "--csv", "--field", "url", "--memory=192K", "--stats"], want, stdin=text)
            self.assertGreater(stat(got, "passes"), 1)
        self.expect(["a", "--save-dict", "d"], "", 0)
        self.expect_error(["--hosts", "--dict", "d"], "saved without --hosts")
        for more in "-w", "-x", "-E", "--fasta":
            self.expect_error(["--hosts", more, "a"], "cannot be combined")
