"""Archives, encodings, --pre, and inputs that go wrong."""
import bz2
import gzip
import lzma
import os
import random
import select
import signal
import socket
import struct
import subprocess
import zlib

from compressors import PACKERS, bgzf, zstd
from support import DMGREP, CommandTest, measures_memory


def numbered_lines(count):
    rng = random.Random(1)
    return b"".join(b"pin %d %x\n" % (number, rng.getrandbits(64)) for number in range(count))


class ArchiveTest(CommandTest):
    def test_every_frame_is_read_from_files_pipes_and_lists(self):
        for name, pack in PACKERS.items():
            with self.subTest(name):
                packed = pack(b"pi") + pack(b"") + pack(b"n")
                self.write("text", packed)
                self.write("list", pack(b"p") + pack(b"in\n"))
                self.expect(["-f", "list", "text"], "2:pin\n")
                self.expect(["pin"], "2:pin\n", stdin=packed)
                self.expect(["pin"], "2:pin\n", stdin=packed + bytes(1000))
                self.expect(["pin"], "", stdin=pack(b""))

    def test_no_decompress_searches_the_archive_itself(self):
        self.expect(["--no-decompress", "-c", "-e", b"\x1f\x8b"], "1\n", stdin=gzip.compress(b"pin"), locale="C")

    def test_text_that_starts_like_an_archive_is_text(self):
        for start in ("BZh is a pin", "BZh9 pin", "BZh91AY&SY is the magic, pin", "BZh91AY&SYpin\n", "P*M pin", "(pin"):
            self.expect(["-c", "pin"], "1\n", stdin=start)

    def test_truncation_reports_the_hits_before_it(self):
        text = numbered_lines(20_000)
        for name, pack in {**PACKERS, "bzip2": lambda data: bz2.compress(data, 1)}.items():
            with self.subTest(name):
                packed = pack(text)
                self.write("cut", packed[:len(packed) * 3 // 4])
                self.write("whole", "pin\n")
                got = self.expect_error(["-hF", "pin", "cut", "whole"], "dmgrep: cut: ", "truncated")
                lines = got.stdout.splitlines()
                self.assertGreater(len(lines), 10_000)
                self.assertEqual(lines[:-2], text.splitlines()[:len(lines) - 2])
                self.assertEqual(lines[-1], b"pin")

    def test_the_line_that_is_cut_short_gives_its_hits_in_every_report(self):
        for start in (b"", b"." * 300_000):
            cut = gzip.compress(b"no\n" + start + b"a pin, a pin")[:-8]
            line, first, second = start + b"a pin, a pin\n", b"%d:" % (len(start) + 7), b"%d:" % (len(start) + 14)
            for options, want in (("-F pin", line), ("-E p.n", line), ("-wE p.n", line), ("-nF pin", b"2:" + line),
                                  ("-oF pin", b"pin\npin\n"), ("-oE pi+n", b"pin\npin\n"), ("-owF pin", b"pin\n"),
                                  ("-owE p.n", b"pin\n"), ("-cE p.n", b"1\n"), ("-w pin", first + b"pin\n"),
                                  ("--ends -E p.n", first + b"p.n\n" + second + b"p.n\n"),
                                  ("--ends -wE p.n", first + b"p.n\n"), ("-E pin$", b""), ("-xE .*pin", b""),
                                  ("-vF needle", b"no\n"), ("-cvF needle", b"1\n"), ("-cvE p.n", b"1\n")):
                self.assertIn(b"truncated", self.expect(options.split(), want, 2, stdin=cut).stderr)

    def test_a_wrong_checksum_loses_no_hit(self):
        for packed, from_end in ((zstd(b"a pin"), 1), (gzip.compress(b"a pin"), 5), (lzma.compress(b"a pin"), 25)):
            damaged = bytearray(packed)
            damaged[-from_end] ^= 1
            self.assertIn(b"corrupt", self.expect(["pin"], "4:pin\n", 2, stdin=bytes(damaged)).stderr)

    def test_bytes_after_an_archive_are_an_error(self):
        for pack in PACKERS.values():
            got = self.expect(["pin"], "2:pin\n", 2, stdin=pack(b"pin") + b"junk")
            self.assertRegex(got.stderr, b"followed by.*--no-decompress")

    def test_bgzf_without_its_end_marker_gets_a_note(self):
        whole = bgzf(numbered_lines(100_000))
        cut = whole[:-len(bgzf(b""))]
        for packed, notes in (whole, 0), (cut, 1), (cut + whole, 0), (whole + cut, 1), (cut + gzip.compress(b"a"), 0):
            self.write("text", packed)
            for threads in "-j1", "-j3":
                got = self.expect([threads, "-c", "needle", "text"], "0\n", 1)
                self.assertEqual(got.stderr.count(b"may be cut short"), notes)

    def test_a_named_archive_gets_a_note_whose_command_reads_it(self):
        self.write("pins", "pin\n" * 99)
        tar = self.run_command("-c", "pins", program="tar").stdout
        posix_tar = self.run_command("--format=pax", "-c", "pins", program="tar").stdout
        for content in tar, posix_tar, gzip.compress(tar), lzma.compress(b"pin\n" * 99, lzma.FORMAT_ALONE):
            self.write("in/packed", content)
            command = self.run_command("needle", "in/packed").stderr.split(b"--pre ")[1].strip(b"'\n")
            self.assertEqual(self.expect(["--pre", command, "-cw", "pin", "in/packed"], "99\n").stderr, b"")
        for start, command in (b"PK\3\4", b"unzip"), (b"\x04\x22\x4d\x18", b"lz4"), (b"%PDF-1.7", b"pdftotext"):
            self.write("in/packed", start)
            self.assertIn(b"--pre '" + command, self.expect(["pin", "in/packed"], "").stderr)
            for options in ["-r", "in"], ["-U", "in/packed"], ["--no-decompress", "in/packed"]:
                self.assertEqual(self.expect(["pin", *options], "").stderr, b"")
            self.assertNotIn(b"--pre", self.run_command("-f", "in/packed", "pins").stderr)  # it is not for lists

    def test_an_xz_check_that_cannot_be_verified_gets_a_note(self):
        packed = bytearray(lzma.compress(b"pin", check=lzma.CHECK_CRC32))
        packed[7] = packed[-3] = 2  # a reserved type, as long as CRC-32
        packed[8:12] = struct.pack("<I", zlib.crc32(packed[6:8]))
        packed[-12:-8] = struct.pack("<I", zlib.crc32(packed[-8:-2]))
        self.write("text", packed * 2)
        got = self.expect(["--memory", "64M", "pin", "text"], "2:pin\n5:pin\n")
        self.assertRegex(got.stderr, rb"\Admgrep: text: xz data has an unsupported type of integrity check.*\n\Z")
        unchecked = lzma.compress(b"pin", check=lzma.CHECK_NONE)
        self.assertEqual(self.expect(["pin"], "2:pin\n", stdin=unchecked).stderr, b"")

    def expect_unsupported(self, packed, phrase):
        got = self.expect_error(["-sc", "pin"], phrase, stdin=packed)
        self.assertEqual(got.stdout, b"")
        self.assertNotIn(b"corrupt", got.stderr)

    def test_an_unknown_xz_filter_is_not_called_corrupt(self):
        packed = bytearray(lzma.compress(b"pin"))
        end = 12 + 4 * packed[12]
        packed[packed.index(b"\x21\x01", 12)] = 0x55
        packed[end:end + 4] = struct.pack("<I", zlib.crc32(packed[12:end]))
        self.expect_unsupported(packed, "filter")

    def test_legacy_zstd_is_not_searched_as_raw_bytes(self):
        for magic in (b"\xfd\x2f\xb5\x1e", *(bytes([version]) + b"\xb5\x2f\xfd" for version in range(0x22, 0x28))):
            self.expect_unsupported(magic + b"\0\0\x40\0\3pin\xc0\0\0", "legacy")
            self.expect_unsupported(zstd(b"x") + magic + bytes(9), "legacy")
        self.expect(["-c", "pin"], "1\n", stdin='"pin"')

    def test_zstd_that_needs_a_dictionary_says_so(self):
        samples = [self.write(f"samples/{number}", numbered_lines(number + 9)) for number in range(60)]
        self.run_command("--train", "--maxdict=2000", "-o", "dictionary", *samples, program="zstd")
        packed = zstd(numbered_lines(9), "-D", self.folder / "dictionary")
        self.expect_unsupported(packed, "needs the dictionary")
        self.expect(["--pre", "zstd -dcf -D dictionary", "-c", "pin", self.write("text", packed)], "9\n")
        without_id = zstd(numbered_lines(9), "-D", self.folder / "dictionary", "--no-dictID")
        self.expect_error(["pin"], "-D DICTIONARY", stdin=without_id)

    def test_a_reserved_gzip_flag_is_an_error(self):
        packed = bytearray(gzip.compress(b"pin"))
        packed[3] |= 0x20
        self.expect_error(["pin"], "reserved flag", stdin=packed)

    def test_a_damaged_list_is_refused(self):
        self.write("list", zstd(b"pin\n")[:-2])
        self.assertEqual(self.expect_error(["-f", "list"], "list: zstd data is truncated", stdin="pin").stdout, b"")

    def test_a_large_window_counts_against_the_budget(self):
        for packed in (zstd(b"pin", "--long=25"), lzma.compress(b"pin", preset=7 | lzma.PRESET_EXTREME)):
            got = self.expect_error(["--memory", "1M", "pin"], "window needs --memory", stdin=packed)
            size = got.stderr.split()[-3]
            self.expect(["--memory", size, "pin"], "2:pin\n", stdin=packed)
        for packed in (zstd(b"pin", "--long=23"), lzma.compress(b"pin"), bz2.compress(b"pin")):
            self.expect(["--memory", "256K", "pin"], "2:pin\n", stdin=packed)

    def test_neither_the_matcher_nor_threads_take_the_room_for_a_window(self):
        rng = random.Random(1)
        self.write("list", "".join(rng.randbytes(100).hex() + "\n" for _ in range(5000)) + "pin\n")
        self.write("plain", b"pin\n" * 1_000_000)
        self.write("packed", zstd(b"pin", "--long=25"))
        size = self.expect_error(["--memory", "2M", "-f", "list", "packed"], "window needs").stderr.split()[-3]
        for memory in (size, "36M", "40M", "44M"):
            self.expect(["--memory", memory, "-f", "list", "packed"], "2:pin\n")
        got = self.run_command("--memory", "34M", "-j8", "-n", "pin", "plain", "packed")
        self.assertEqual((got.returncode, got.stdout[-16:]), (0, b"\npacked:1:2:pin\n"), got.stderr)

    @measures_memory
    def test_a_bomb_takes_constant_memory(self):
        self.write("bomb", zstd(b"x" * 2**24) * 260 + zstd(b"pin"))
        got = self.expect(["--memory", "1M", "--stats", "pin", "bomb"], f"{260 * 2**24 + 2}:pin\n")
        self.assertLess(int(got.stderr.split(b"peak-rss-bytes: ")[1].split()[0]), 17 * 2**20)


class SlowPipeTest(CommandTest):
    def expect_at_once(self, sent, want, *options):
        command = [DMGREP, "-e", "p", "-e", "B", *options]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as run:
            run.stdin.write(sent)
            run.stdin.flush()
            ready = select.select([run.stdout], [], [], 60)[0]
            got = os.read(run.stdout.fileno(), 100) if ready else b""
            run.kill()
        self.assertEqual(got, want)

    def test_hits_appear_while_the_pipe_is_open(self):
        deflater = zlib.compressobj(wbits=31)
        self.expect_at_once(b"p", b"0:p\n")
        self.expect_at_once(b"BZ\n", b"0:B\n")
        self.expect_at_once("p\n".encode("utf-16"), b"0:p\n")
        self.expect_at_once(deflater.compress(b"p\n") + deflater.flush(zlib.Z_SYNC_FLUSH), b"0:p\n")
        for pack in (*PACKERS.values(), bgzf):
            self.expect_at_once(pack(b"p\n"), b"0:p\n")

    def test_lines_appear_while_the_pipe_is_open(self):
        self.expect_at_once(b"p\n", b"p\n", "-F")
        self.expect_at_once(b"p\n", b"p\n", "-F", "--pre", "cat")

    def test_an_excerpt_does_not_wait_for_the_next_line(self):
        for options in ([], ["-m1"], ["--pre", "cat"], ["--ends", "-E"]):
            self.expect_at_once(b"a pin\nn\xc3", b"2:p:a pin \n", "--excerpt", "20", *options)
        self.expect_at_once(gzip.compress(b"a pin\r\n"), b"2:p:a pin \n", "--excerpt", "20")
        self.expect_at_once(b"a pin\0", b"2:p:a pin \n", "--excerpt", "20", "-z")
        self.expect(["--excerpt", "20", "p"], "2:p:a pin no\n", stdin="a pin\nno")


class EncodingTest(CommandTest):
    def test_marks_and_offsets(self):
        text = "é pin"
        self.expect(["pin"], "8:pin\n", stdin=text.encode("utf-8-sig"))
        for encoding in ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"):
            marked = ("\ufeff" + text).encode(encoding)
            self.expect(["pin"], "5:pin\n", stdin=marked)
            self.expect(["pin"], "5:pin\n", stdin=gzip.compress(marked))
            self.expect(["-U", "pin"], "", stdin=marked)

    def test_named_encodings_decode_lists_and_texts(self):
        for encoding, word in (("latin1", "café"), ("shift_jis", "日本"), ("utf-16be", "𝄞x")):
            self.write("list", f"{word}\n".encode(encoding))
            self.expect(["--encoding", encoding, "--count-patterns", "-f", "list"], f"30000:{word}\n",
                        stdin=(f"a {word}\n" * 30_000).encode(encoding))

    def test_a_mark_overrules_the_named_encoding(self):
        for encoding in ("utf-8-sig", "utf-16"):
            self.expect(["--encoding", "latin1", "-c", "é"], "1\n", stdin="é".encode(encoding))

    def test_invalid_units_are_replaced_with_a_note(self):
        text = b"\xff\xfe\x00\xd8" + "pin".encode("utf-16-le") + b"x"
        got = self.expect(["-F", "pin"], "\ufffdpin\ufffd\n", stdin=text)
        self.assertEqual(got.stderr.count(b"not valid UTF-16LE"), 1)

    def test_an_excerpt_is_not_cut_while_a_decoder_holds_its_text(self):
        text = "a pin\n" * 100_000 + "." * 20
        want = self.run_command("--excerpt", "20", "pin", self.write("text", text)).stdout
        for sent in (*(pack(text.encode()) for pack in (*PACKERS.values(), bgzf)), text.encode("utf-16")):
            self.write("sent", sent)
            script = 'mkfifo end; cat sent end | "$0" --excerpt 20 pin | { head -n 100000; : > end; }; rm end'
            self.assertTrue(self.run_command("-c", script, DMGREP, program="bash").stdout == want, sent[:4])

    def test_a_binary_file_that_starts_like_a_mark_gets_a_note(self):
        for start in (b"\xff\xfe", b"\xfe\xff", b"\xff\xfe\0\0"):
            for body in (b"\0\0\0\0 pin", b"\1\0\0\1 pin", b"\xd8\xd8 pin  ", b"pin"):
                for options in ([], ["-a"]):
                    got = self.expect([*options, "-cF", "pin"], "0\n", 1, stdin=start + body)
                    self.assertRegex(got.stderr, rb"\Admgrep: \(standard input\): .*; -U .*\n\Z")
                self.assertEqual(self.expect(["-UcF", "pin"], "1\n", stdin=start + body).stderr, b"")
        self.assertEqual(self.expect(["-c", "pin"], "1\n", stdin="\33[1mpin\t\f\r\n\x1a".encode("utf-16")).stderr, b"")

    def test_the_byte_order_is_told_from_the_text(self):
        for text in ("a pin", "p", "привет", "γειά", "مرحبا", "नमस्ते", "สวัสดี", "こんにちは世界",
                     "我们在北京学习中文。", "안녕하세요", "😀😀", "─" * 20 + " a", "\u3000\u3000第一章", "0", "NNN"):
            for name in ("UTF-16", "UTF-32"):
                for order in ("be", "le"):
                    self.expect(["--encoding", name, "-c", text], "1\n", stdin=text.encode(f"utf-{name[-2:]}-{order}"))
        for name in ("UCS-2", "utf16", "UTF-16//IGNORE"):
            self.expect(["--encoding", name, "pin"], "2:pin\n", stdin="pin".encode("utf-16-be"))
        self.expect(["--encoding", "UTF-16", "-F", ""], "\u5051\n", stdin=b"PQ")  # either order would do

    def test_an_unknown_encoding_is_refused(self):
        self.expect_error(["--encoding", "klingon", "pin"], "klingon")

    def test_utf16_without_a_mark_gets_a_hint(self):
        for encoding in ("UTF-16LE", "UTF-16BE"):
            text = "a pin\n".encode(encoding)
            self.assertIn(f"--encoding {encoding}".encode(), self.expect(["pin"], "", stdin=text).stderr)
            for flag in ("-z", "-a", "-U"):
                self.assertEqual(self.expect([flag, "pin"], "", stdin=text).stderr, b"")
        self.assertEqual(self.expect(["pin"], "", stdin=b"\x7fELF\2\1\1" + bytes(9)).stderr, b"")


class PreprocessorTest(CommandTest):
    def test_the_command_gets_each_file_without_a_shell(self):
        for name in ("a b;$x", "-n"):
            self.write(name, "nip\n")
            self.expect(["--pre", "rev", "-H", "pin", "--", name], f"{name}:2:pin\n")
        self.expect(["--pre", "rev", "pin"], "2:pin\n", stdin="nip\n")

    def test_arguments_and_the_place_of_the_file(self):
        self.write("text", "pan\n")
        self.write("more", "pin\n")
        self.expect(["--pre", "sed s/a/i/", "pin", "text"], "2:pin\n")
        self.expect(["--pre", "cat {} more", "pin", "text"], "6:pin\n")

    def test_lists_are_read_directly(self):
        self.write("list", "pin\n")
        self.expect(["--pre", "rev", "-f", "list"], "2:pin\n", stdin="nip\n")

    def test_failures(self):
        self.write("text", "pin\n")
        self.expect_error(["--pre", "no-such-program", "pin", "text"], "text: --pre no-such-program: No such")
        got = self.expect(["--pre", "cat {} missing", "pin", "text"], "2:pin\n", 2)
        self.assertIn(b"text: --pre cat: exit status 1", got.stderr)

    def test_a_fifo_is_opened_once(self):
        os.mkfifo(self.folder / "fifo")
        self.write("large", numbered_lines(100_000))
        for command in ("cat", "sh -c cat"):
            for writer, want in (("echo pin", "1\n"), ("cat large", "100000\n")):
                script = f'{writer} > fifo & timeout 60 "$0" --pre "{command}" -c pin fifo'
                self.expect(["-c", script, DMGREP], want, program="bash")

    def test_a_command_need_not_read_all_of_a_pipe(self):
        self.expect(["--pre", "head -n 2", "-c", "pin"], "2\n", stdin=numbered_lines(100_000))

    def test_standard_input_is_read_from_where_it_stands_and_used_up(self):
        self.write("text", "pin\na pin\n")
        for before, want in (("read -r", "4:pin\n"), (":", "2:pin\n8:pin\n")):
            self.expect(["-c", f'{{ {before}; "$0" --pre cat pin; cat; }} < text', DMGREP], want, program="bash")

    def test_standard_input_may_be_a_socket(self):
        ours, theirs = socket.socketpair()
        with ours, theirs:
            ours.sendall(b"pin")
            ours.shutdown(socket.SHUT_WR)
            got = subprocess.run([DMGREP, "--pre", "cat", "pin"], stdin=theirs, capture_output=True, timeout=600)
        self.assertEqual(got.stdout, b"2:pin\n", got.stderr)

    def run_with_odd_signals(self, *args):
        def change_signals():
            signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGTERM])
            for number in (signal.SIGHUP, signal.SIGPIPE, signal.SIGCHLD, signal.SIGUSR1):
                signal.signal(number, signal.SIG_IGN)

        return subprocess.run([DMGREP, *args], preexec_fn=change_signals, capture_output=True, text=True, timeout=600)

    def test_the_command_gets_default_signals_but_keeps_nohup(self):
        got = self.run_with_odd_signals("--pre", "cat /proc/self/status {}", "-E", "^Sig(Blk|Ign)", "/dev/null")
        blocked, ignored = (int(row.split()[1], 16) for row in got.stdout.splitlines())
        kept = sum(1 << number - 1 for number in (signal.SIGINT, signal.SIGQUIT))  # as the tests were started
        self.assertEqual((blocked, ignored & 0x7FFFFFFF & ~kept), (0, 1 << signal.SIGHUP - 1))

    def test_a_failure_is_seen_although_children_were_ignored(self):
        got = self.run_with_odd_signals("--pre", "false", "pin", "/dev/null")
        self.assertEqual((got.returncode, got.stderr), (2, "dmgrep: /dev/null: --pre false: exit status 1\n"))

    def test_an_endless_command_is_stopped(self):
        self.write("pin", "")
        self.expect(["--pre", "yes", "-m1", "pin", "pin"], "2:pin\n")


class TroubleTest(CommandTest):
    def in_shell(self, script, **how):
        return self.run_command("-c", script, DMGREP, program="bash", **how)

    def test_unreadable_inputs_do_not_stop_the_others(self):
        self.write("folder/text", "pin")
        got = self.expect(["pin", "missing", "folder", "folder/text"], "folder/text:2:pin\n", 2)
        self.assertEqual(got.stderr, b"dmgrep: missing: No such file or directory\ndmgrep: folder: Is a directory\n")

    def test_a_full_disk(self):
        got = self.in_shell('"$0" pin > /dev/full', stdin="pin")
        self.assertEqual((got.returncode, got.stderr), (2, b"dmgrep: write error: No space left on device\n"))

    def test_temporary_files_that_cannot_be_written(self):
        listed = b"x" * 5_000_000
        self.write("text", "pin")
        self.expect_error(["-f", "-", "text"], "temporary file in missing", stdin=listed, env={"TMPDIR": "missing"})
        got = self.in_shell('ulimit -f 16; "$0" -f - text', stdin=listed)
        self.assertEqual(got.returncode, 2)
        self.assertIn(b"File too large", got.stderr)

    def test_a_closed_pipe_ends_the_run_quietly(self):
        for trap in ("", "trap '' PIPE;"):
            got = self.in_shell(trap + 'yes pin 2> /dev/null | "$0" pin | head -n 1')
            self.assertEqual((got.stdout, got.stderr), (b"2:pin\n", b""))

    def test_closed_standard_streams_are_errors(self):
        self.write("list", "pin\n")
        for script in ('"$0" -f list <&-', '"$0" -f list list >&-'):
            got = self.in_shell(script)
            self.assertEqual((got.stdout, got.returncode), (b"", 2))
            self.assertIn(b"Bad file descriptor", got.stderr)

    def test_offsets_count_from_where_standard_input_stands(self):
        self.write("text", "pin\na pin\n")
        self.assertEqual(self.in_shell('{ read -r; "$0" pin; } < text').stdout, b"4:pin\n")

    def test_files_that_misstate_their_size(self):
        self.expect(["-c", "Name:", "/proc/self/status"], "1\n")

    def test_a_file_that_shrinks_or_vanishes(self):
        text = numbered_lines(300_000)
        for threads in ("1", "2"):
            path = self.write("text", text)
            with subprocess.Popen([DMGREP, "-j", threads, "-F", "pin", path], stdout=subprocess.PIPE,
                                  stderr=subprocess.PIPE, bufsize=0) as run:
                first = run.stdout.read(1)
                os.truncate(path, 0)
                path.unlink()
                rest, errors = run.communicate()
            self.assertTrue(text.startswith((first + rest)[:-1]))
            self.assertEqual(run.returncode, 2)
            self.assertIn(b"shrank", errors)

    @measures_memory
    def test_a_tight_address_space_gives_an_answer_or_a_message(self):
        self.write("list", numbered_lines(200_000))
        self.write("text", zstd(numbered_lines(50_000)))
        for limit in (16, 24, 32, 48, 96):
            got = self.in_shell(f'ulimit -v {limit * 1024}; "$0" -j4 -cf list text')
            if got.returncode == 2 and limit < 48:
                self.assertRegex(got.stderr, b"^dmgrep: .*memory")
            else:
                self.assertEqual((got.stdout, got.returncode), (b"50000\n", 0), (limit, got.stderr))
