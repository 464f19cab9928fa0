"""Links named after grep, and the note for a pattern that was probably meant as an expression."""
import gzip
import unittest

from support import DMGREP, CommandTest

TEXT = "a+\naa\na\\+\n"


class GrepNameTest(CommandTest):
    def link(self, name):
        (self.folder / name).symlink_to(DMGREP)
        return str(self.folder / name)

    def test_each_name_starts_from_its_syntax(self):
        for name, want in [("grep", TEXT), ("egrep", "a+\n"), ("fgrep", "a\\+\n"), ("mygrep", "8:a\\+\n")]:
            program = self.link(name)
            self.expect([r"a\+"], want, stdin=TEXT, program=program)
            self.expect(["-xE", "a+"], "aa\n", stdin=TEXT, program=program)

    def test_bytes_are_bytes(self):
        grep = self.link("grep")
        self.expect(["-x", "a"], "", stdin="a\r\n", program=grep)
        self.expect(["-c", "a\\{99\\}"], "0\n", 1, stdin=gzip.compress(b"a" * 99), program=grep)

    def test_typed_options_outrank_the_name_and_it_the_configuration(self):
        grep = self.link("grep")
        self.expect(["--encoding", "latin1", "^é"], "é\n", stdin=b"\xe9\n", program=grep)
        self.expect(["--ends", "a."], "1:a.\n", stdin="ab", program=grep)
        self.write("config", "extended-regexp = true\nline-number = true\n")
        self.expect(["a+"], "1:a+\n", stdin=TEXT, program=grep, env={"DMGREP_CONFIG": "config"})


class ExpressionNoteTest(CommandTest):
    def test_the_note_changes_nothing_else(self):
        got = self.expect(["-v", "-e", "^#", "-e", "a.*b"], "#c\nx\n", stdin="#c\nx\n")
        self.assertRegex(got.stderr, rb"\Admgrep: note: '\^#'.*-G.*-E.*-F.*\n\Z")

    def test_which_patterns_get_it(self):
        for pattern in r"""^# end$ a.*b a.+b a\|b cat|dog \bcat\b \d+ \<a a\.b
                [0-9] [a-zA-Z] [^,] [Ee]rr [ab]+ [[:alpha:]]""".split():
            self.assertIn(b"-G", self.expect([pattern], "").stderr, pattern)
        for pattern in r"""a.b 1.2.3.4 *.txt c++ f(x) [ERROR] a[0] [2024-01-31]
                $HOME $ ^ 2^8 a||b C:\windows\bin why?""".split():
            self.assertEqual(self.expect([pattern], "").stderr, b"", pattern)

    def test_a_syntax_option_or_a_list_gets_none(self):
        self.write("list", "^#\n")
        for args in (["-F", "^#"], ["-G", "^#"], ["-E", "^#"], ["-P", "^#"], ["-f", "list"]):
            self.assertEqual(self.expect(args, "").stderr, b"")


if __name__ == "__main__":
    unittest.main()
