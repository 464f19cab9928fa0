"""The file that $DMGREP_CONFIG names."""
from support import CommandTest

USE = {"DMGREP_CONFIG": "config"}


class ConfigTest(CommandTest):
    def setUp(self):
        super().setUp()
        self.write("text", "a,Pin\npin,b\n")

    def expect_with(self, config, line, want, status=None):
        self.write("config", config)
        got = self.expect(line.split(), want, status, env=USE)
        self.assertEqual(got.stderr, b"", config)

    def stats(self, *args):
        lines = self.run_command("--stats", *args, env=USE).stderr.decode().splitlines()
        return dict(line.split(": ") for line in lines)

    def test_memory_and_threads(self):
        self.write("list", "".join(f"{number:020}\n" for number in range(100_000)))
        self.write("big", "some text\n" * 1_000_000)
        self.write("config", "# a shared machine\nmemory = 512K\n\nthreads = 1  # no more\n")
        self.assertNotEqual(self.stats("-f", "list", "text")["passes"], "1")
        self.assertEqual(self.stats("--memory", "1G", "-f", "list", "text")["passes"], "1")
        self.assertEqual(self.stats("pin", "big")["threads"], "1")
        self.assertEqual(self.stats("-j3", "--memory", "1G", "pin", "big")["threads"], "3")

    def test_the_command_line_overrides_it(self):
        self.expect_with("ignore-case = true", "-F pin text", "a,Pin\npin,b\n")
        self.expect_with("ignore-case = true", "-F --no-ignore-case pin text", "pin,b\n")
        self.expect_with("with-filename = yes\nmax-count = 0", "-Fh -m1 pin text", "pin,b\n")

    def test_flags(self):
        for value in ("true", "yes", "on", "1", "TRUE"):
            self.expect_with(f"line-number = {value}", "-F pin text", "2:pin,b\n")
        for value in ("false", "no", "off", "0"):
            self.expect_with(f"line-number = true\nline-number = {value}", "-F pin text", "pin,b\n")

    def test_is_skipped_on_request(self):
        self.expect_with("nonsense", "--no-config -F pin text", "pin,b\n")
        self.expect(["-F", "pin", "text"], "pin,b\n", env={"DMGREP_CONFIG": ""})

    def test_as_editors_save_it(self):
        for encoding in ("utf-8", "utf-8-sig", "utf-16"):
            self.expect_with("line-number=true\r\n\tlabel = x y \r\n".encode(encoding), "-F pin text", "2:pin,b\n")
            self.expect(["-FH", "pin"], "x y:1:pin\n", stdin="pin\n", env=USE)

    def test_what_the_run_has_no_use_for_is_passed_over(self):
        config = "mismatches = 1\nmin-length = 3\ndelimiter = ,\ninitial-tab = true\nengine = fingerprint\n"
        self.expect_with(config, "pin text", "8:pin\n")
        self.expect_with(config, "--field 1 pin text", "8:pin\n")
        self.expect_with(config, "--overlap -l text text", "text\n")
        self.write("dna", ">r\nGATTACA\n")
        self.expect_with(config, "--fasta -c GATCACA dna", "1\n")

    def test_lines_that_need_each_other(self):
        self.expect_with("delimiter = ,\nfield = 2\niupac = true", "-F b text", "pin,b\n")
        self.expect_with("field = 2\nlines = true", "--delimiter , --no-group-separator b text", "pin,b\n")

    def test_a_clash_is_won_by_the_command_line(self):
        self.expect_with("fixed-strings = true", "-E p.n text", "pin,b\n")
        self.expect_with("json = true\npattern-number = true", "-F pin text", "pin,b\n")
        self.expect_with("context = 1", "--ends pin text", "8:pin\n")
        self.expect_with("color = always", "--json -c pin text", '{"file":"text","count":1}\n')

    def test_a_typed_option_beats_one_that_would_outrank_it(self):
        self.expect_with("line-regexp = true", "-wF pin text", "pin,b\n")
        self.expect_with("quiet = true\nfiles-with-matches = true", "-c pin text", "1\n")
        self.expect_with("before-context = 2", "-C0 pin text", "pin,b\n")
        self.expect_with("context = 2", "-A0 pin text", "a,Pin\npin,b\n")

    def test_context_does_not_choose_the_report(self):
        self.expect_with("context = 1", "pin text", "8:pin\n")
        self.expect_with("context = 1", "-F pin text", "a,Pin\npin,b\n")

    def test_a_mistake_on_the_command_line_is_still_refused(self):
        self.write("config", "threads = 2")
        self.expect_error(["--iupac", "a", "text"], "--iupac needs --fasta", env=USE)

    def test_with_dictionaries(self):
        self.expect_with("ignore-case = true", "--save-dict saved pin", "", 0)
        self.expect_with("extended-regexp = true\nnamed = true", "--dict saved text", "4:pin\n8:pin\n")
        self.expect_with("", "--save-dict saved --field 1 --delimiter , pin", "", 0)
        self.expect_with("field = 2", "--dict saved text", "8:pin\n")
        self.expect_with("", "--save-dict saved --field 1 pin,b", "", 0)
        self.write("tabbed", "pin,b\tc\n")
        self.expect_with("delimiter = ,", "--dict saved tabbed", "4:pin,b\n")

    def test_errors_name_the_file_and_the_cause(self):
        for config, phrase in {"memroy = 1G": "did you mean '--memory'?", "mem = 1G": "unknown option 'mem'",
                               "memory = lots": "memory: invalid value 'lots'; expected a size",
                               "iupac = maybe": "expected true or false", "threads 4": "'threads 4'",
                               "[grep]\nthreads = 4": "unknown option", "regexp = a": "only on the command line",
                               "--threads = 4": "without dashes", "fasta = true": "only on the command line",
                               "named =": "needs true or false", "exclude = *#": "a value cannot hold it",
                               "encoding = bogus": "unknown encoding", "#" * 2_000_000: "MiB"}.items():
            self.write("config", config)
            self.expect_error(["pin", "text"], "dmgrep: config: ", phrase, env=USE)
        self.expect_error(["pin", "text"], "absent: No such file", env={"DMGREP_CONFIG": "absent"})
        self.expect_error(["pin", "text"], "standard input", env={"DMGREP_CONFIG": "-"})
