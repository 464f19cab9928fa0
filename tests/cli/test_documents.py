"""Word, OpenDocument and PDF files under --overlap and --diff."""
import gzip
import json
import random
import re
import zipfile
from xml.sax.saxutils import escape

from packages import (STRICT_WORD, WORD, compound_file, docx, docx_parts, odt, odt_parts, pdf, relationships, run,
                      word_part, zipped)
from support import DMGREP, ROOT, CommandTest, measures_memory

SAMPLES = ROOT / "tests/samples"
TIDE = "The tide turns at six, and the boats come in before it does."


class DocumentTest(CommandTest):
    def text_of(self, content, *options):
        self.write("file", content)
        got = self.run_command("--diff", "--json", *options, "/dev/null", "file")
        if got.stdout:
            self.assertEqual(got.stderr, b"")
        self.assertLess(got.returncode, 2, got.stderr)
        return "".join(json.loads(line)["text"] for line in got.stdout.splitlines())

    def expect_refusal(self, content, phrase, *options, **how):
        self.write("bad", content)
        got = self.expect_error(["--diff", *options, "/dev/null", "bad"], "dmgrep: bad: ", phrase, **how)
        self.assertEqual((got.stdout, got.stderr.count(b"\n")), (b"", 1))
        return got.stderr.decode()


class RandomDocument:
    """Makes the same text as plain lines, as WordprocessingML and as ODF, with much that must not show."""

    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.notes = []
        self.word_notes = {"footnote": [], "endnote": []}
        text, self.word, self.odf = self.blocks(0, True)
        self.text = text + "".join(self.notes)

    def blocks(self, depth, may_note):
        made = [self.table(depth + 1, may_note) if depth < 2 and self.rng.random() < 0.2
                else self.paragraph(depth, may_note) for _ in range(self.rng.randint(1, 5 - min(2 * depth, 3)))]
        return ["".join(column) for column in zip(*made)]

    def table(self, depth, may_note):
        text, word, odf = self.blocks(depth, may_note)
        gone = f"<w:p>{run('gone')}</w:p>"
        return (text, f"<w:tbl><w:tr><w:trPr><w:del/></w:trPr><w:tc>{gone}</w:tc></w:tr><w:tr><w:trPr><w:ins/></w:trPr>"
                f"<w:tc><w:tcPr><w:cellDel/></w:tcPr>{gone}</w:tc><w:tc>{word}</w:tc></w:tr></w:tbl>",
                f"<table:table>\n <table:table-row><table:table-cell>{odf}</table:table-cell><table:covered-table-cell>"
                "<text:p>gone</text:p></table:covered-table-cell></table:table-row></table:table>")

    def paragraph(self, depth, may_note):
        made = [self.inline(depth, may_note) for _ in range(self.rng.randint(0, 6))]
        line, after, word, odf = ("".join(column) for column in zip(("P", "", run("P"), "P"), *made))
        stops = '<w:pPr><w:tabs><w:tab w:pos="9"/></w:tabs></w:pPr>'
        if self.rng.random() < 0.2:
            word = f"<w:pPr><w:rPr><w:del/></w:rPr></w:pPr>{run('joined ')}</w:p><w:p>{word}"
            line, odf, stops = "joined " + line, "joined \n " + odf, ""
        return f"{line}\n{after}", f"<w:p>{stops}{word}</w:p>\n", f"<text:p>\n {odf}</text:p>\n"

    def inline(self, depth, may_note):
        """Its text, the lines that follow the paragraph, and the two kinds of XML."""
        chance = self.rng.random()
        if depth < 3 and chance < 0.08:
            text, word, odf = self.blocks(depth + 1, False)
            box = f"<w:txbxContent>{word}</w:txbxContent>"
            return ("", text, f"<w:r><mc:AlternateContent><mc:Choice>{box}</mc:Choice><mc:Fallback>{box}</mc:Fallback>"
                    "</mc:AlternateContent></w:r>",
                    f"<draw:frame>gone<draw:text-box>{odf}</draw:text-box></draw:frame>")
        if may_note and chance < 0.2:
            text, word, odf = self.blocks(depth + 1, False)
            kind = self.rng.choice(list(self.word_notes))
            number = len(self.word_notes[kind])
            self.word_notes[kind].insert(0, f'<w:{kind} w:id="{number}">{word}</w:{kind}>')
            self.notes.append(text)
            return ("", "", f'<w:r><w:{kind}Reference w:id="{number}"/></w:r>', "<text:note><text:note-citation>7"
                    f"</text:note-citation><text:note-body>{odf}</text:note-body></text:note>")
        text = "".join(self.rng.choices(["a", "b c", "é", "語", "<", "&", "😀"], k=3))
        word, odf = run(escape(text)), escape(text)
        text, word, odf = self.rng.choice([
            (text, word, odf), (text, f"<w:hyperlink>{word}</w:hyperlink>", f"<text:a>{odf}</text:a>"),
            (text, f"<w:ins>{word}</w:ins>", f"<text:change-start/>{odf}<text:change-end/>"),
            (text, f"<w:moveTo>{word}</w:moveTo>", f'<x:y xmlns:x="other">{odf}</x:y>'),
            (text, f"<w:r><w:ruby><w:rt>{run('gone')}</w:rt><w:rubyBase>{word}</w:rubyBase></w:ruby></w:r>",
             f"<text:ruby><text:ruby-base>{odf}</text:ruby-base><text:ruby-text>gone</text:ruby-text></text:ruby>"),
            ("", f"<w:moveFrom>{word}</w:moveFrom>", f"<office:annotation><text:p>{odf}</text:p></office:annotation>"),
            ("", '<w:del><w:r><w:tab/><w:delText>gone</w:delText><w:footnoteReference w:id="0"/></w:r></w:del>', ""),
            ("", "<w:r><w:instrText>PAGE</w:instrText></w:r>", "<text:soft-page-break/>"),
            ("\t", "<w:r><w:tab/></w:r>", "<text:tab/>"), ("\n", "<w:r><w:br/></w:r>", "<text:line-break/>"),
            ("   ", run("   "), ' <text:span> </text:span><text:s text:c="2"/>'),
            ("\u2011\u00ad", "<w:r><w:noBreakHyphen/><w:softHyphen/></w:r>", "\u2011\u00ad")])
        return text, "", word, odf

    def docx(self, space):
        return zipped(docx_parts(self.word, *("".join(notes) for notes in self.word_notes.values()), space))


class Reading(DocumentTest):
    def test_files_saved_by_libreoffice_and_pandoc(self):
        for writer in "libreoffice", "pandoc":
            for kind in "docx", "odt":
                self.assertEqual(self.text_of((SAMPLES / f"lease-{writer}.{kind}").read_bytes()),
                                 (SAMPLES / f"lease-{writer}.txt").read_text(), (writer, kind))

    def test_random_documents(self):
        for seed in range(40):
            made = RandomDocument(seed)
            self.assertEqual(self.text_of(made.docx([WORD, STRICT_WORD][seed % 2])), made.text, seed)
            self.assertEqual(self.text_of(zipped(odt_parts(made.odf))), made.text, seed)

    def test_rarer_word_markup(self):
        page = '<w:r><w:br w:type="page"/></w:r>'
        for content, want in (
                (f"{page}{run('a')}{page}{run('b')}{page}", "a\nb"), (run("a\nb"), "a b"),
                ('<w:r><w:sym w:char="F0FC"/><w:sym w:char="D800"/><w:sym/></w:r>', "\uf0fc\ufffd\ufffd"),
                ("<m:oMath><m:r><m:t>x=1</m:t></m:r></m:oMath>", "x=1"),
                (f"<mc:AlternateContent><mc:Choice/><mc:Fallback>{run('😀')}</mc:Fallback></mc:AlternateContent>", "😀"),
                (f"<w:pPr><w:rPr><w:del/></w:rPr></w:pPr>{run('last')}", "last"),
                (f"<w:pPr><w:rPr><w:rPrChange><w:rPr><w:del/></w:rPr></w:rPrChange></w:rPr></w:pPr>{run('a')}</w:p>"
                 f"<w:p>{run('b')}", "a\nb")):
            self.assertEqual(self.text_of(zipped(docx_parts(f"<w:p>{content}</w:p>"))), want + "\n")

    def test_the_space_after_the_number_of_a_note_is_left_out(self):
        note = "<text:note><text:note-body><text:p><text:s/> See <text:s/>it</text:p></text:note-body></text:note>"
        self.assertEqual(self.text_of(odt("Rent" + note)), "Rent\nSee  it\n")

    def test_an_empty_cell_has_a_line(self):
        cells = "<table:table-cell/><table:table-cell><text:p>40</text:p></table:table-cell>"
        self.assertEqual(self.text_of(zipped(odt_parts(cells))), "\n40\n")

    def test_packages_as_other_programs_write_them(self):
        main = word_part("document", f"<w:body><w:p>{run('é')}</w:p></w:body>")
        bare_odt = odt_parts("<text:p>é</text:p>")
        for parts in ({"word/document.xml": main}, {"word/document.xml": main.encode("utf-16")},
                      {"_rels/.rels": relationships(officeDocument="/Word/document2.xml"), "word/document2.xml": main},
                      {name: part for name, part in bare_odt.items() if name != "mimetype"},
                      {name: part for name, part in bare_odt.items() if "/" not in name},
                      {**bare_odt, "META-INF/manifest.xml": "<undeclared:manifest/>"}):
            self.assertEqual(self.text_of(zipped(parts, zipfile.ZIP_STORED)), "é\n")
        self.assertEqual(self.text_of(zipped({"mimetype": bare_odt["mimetype"], "styles.xml": "<styles/>"})), "")

    def test_imported_text_gets_a_note(self):
        self.write("file", zipped(docx_parts("<w:altChunk/>")))
        self.assertIn(b"file: text that it takes from another file", self.run_command("--diff", "file", "file").stderr)

    def test_pipes_and_compressed_documents(self):
        self.write("plain", TIDE)
        for content in docx(TIDE), odt(TIDE), pdf(TIDE):
            self.write("packed", gzip.compress(content))
            self.expect(["--overlap", "--words", "plain", "packed"], f"plain:0-58:packed:0-58:60:{TIDE[:-1]}\n")
            self.expect(["--overlap", "--words", "-l", "plain", "-"], "(standard input)\n", stdin=content)

    def test_the_encoding_of_other_files_does_not_apply(self):
        self.assertEqual(self.text_of(docx("é"), "--encoding", "latin1"), "é\n")

    def test_binary_and_pre_turn_it_off(self):
        self.write("one", docx(TIDE))
        self.write("two", odt(TIDE))
        self.expect(["--diff", "-q", "one", "two"], "", 0)
        for options in ["-U"], ["--pre", "cat"]:
            self.assertEqual(self.expect(["--diff", "-q", *options, "one", "two"], "", 1).stderr, b"")

    def test_a_search_names_a_converter(self):
        for sample in [*SAMPLES.glob("lease-*.docx"), *SAMPLES.glob("lease-*.odt")]:
            self.assertIn(b"--pre 'pandoc -t plain'", self.expect(["boathouse", sample], "").stderr, sample)

    def test_other_containers_are_bytes(self):
        sheet = {"_rels/.rels": relationships(officeDocument="xl/book.xml"), "xl/book.xml": "<workbook/>"}
        for content in (zipped({"a": "b"}), zipped(sheet), zipped({"mimetype": "application/epub+zip"}),
                        compound_file("Root Entry", "Workbook"), b"%PDF-related notes, " * 9):
            self.write("file", content)
            got = self.run_command("--overlap", "--json", "file", "-", stdin=content)
            self.assertEqual(json.loads(got.stdout)["length"], len(content))
            self.assertEqual(b"--pre 'unzip -p'" in got.stderr, content.startswith(b"PK"))


class LeftOut(DocumentTest):
    KINDS = {"header": "page headers or footers", "footer": "page headers or footers", "comment": "comments",
             "struck": "struck-through text", "link": "link targets"}

    @staticmethod
    def word(text=TIDE, header="Draft", footer="Ours", comment="Why?", struck="", link="a.html"):
        strike = f'<w:rPr><w:strike w:val="{int(bool(struck))}"/></w:rPr>'
        return zipped({
            **docx_parts(f"<w:p>{run(text)}<w:r>{strike}<w:t>No refunds.</w:t></w:r></w:p>"),
            "word/_rels/document.xml.rels": relationships(header="h.xml", footer="f.xml", comments="c.xml",
                                                          hyperlink=link),
            **{f"word/{root[0]}.xml": word_part(root, f"<w:p>{run(words)}</w:p>")
               for root, words in [("hdr", header), ("ftr", footer), ("comments", comment)]}})

    @staticmethod
    def open_document(text=TIDE, header="Draft", footer="Ours", comment="Why?", struck="", link="a.html"):
        return zipped({
            **odt_parts(f'<text:p><text:a href="{link}">{text}</text:a><office:annotation><text:p>{comment}</text:p>'
                        f'</office:annotation><text:span text:style-name="{struck}">No refunds.</text:span></text:p>'),
            "styles.xml": '<styles><style name="new"><text-properties text-line-through-style="solid"/></style>'
                          f"<master-page><header>{header}</header><footer>{footer}</footer></master-page></styles>"})

    def test_a_change_outside_the_text_gets_a_note(self):
        for make in self.word, self.open_document:
            self.write("old", make())
            for key, kind in self.KINDS.items():
                for text, status in (TIDE, 0), ("Other words.", 1):
                    self.write("new", make(text, **{key: "new"}))
                    got = self.run_command("--diff", "old", "new")
                    self.assertEqual((got.returncode, got.stderr.decode()),
                                     (status, f"dmgrep: new: differs in what is not compared: {kind}\n"))
            self.write("new", make("Other words."))
            self.assertEqual(self.run_command("--diff", "old", "new").stderr, b"")

    def test_the_same_text_is_not_passed_in_silence(self):
        self.write("old", self.word())
        for content in self.word(), gzip.compress(self.word()):
            self.write("new", content)
            for operand in "new", "-":
                self.assertIn(b"the text is the same; automatic numbers",
                              self.expect(["--diff", "old", operand], "", 0, stdin=content).stderr)
        self.assertEqual(self.expect(["--diff", "-q", "old", "new"], "", 0).stderr, b"")


class Reports(DocumentTest):
    def test_every_report_is_that_of_the_text(self):
        texts = {"a": ["Form 7", TIDE, "Nets dry on the wall."], "b": ["Form 7", "Gulls wait.", TIDE], "c": ["Form 7"]}
        for options in (["a", "b"], ["-n", "-o", "a", "b", "c"], ["--summary", "a", "b"], ["--ignore", "c", "a", "b"],
                        ["--all-pairs", "-j2", "a", "b", "c"], ["--all-pairs", "--format", "html", "a", "b", "c"],
                        ["--format", "html", "a", "b"], ["--diff", "a", "b"], ["--diff", "--json", "a", "b"]):
            outputs = set()
            for make in docx, odt, lambda *lines: "\n".join(lines) + "\n":
                for name, lines in texts.items():
                    self.write(name, make(*lines))
                got = self.run_command("--overlap", "--min-length", 6, *options)
                self.assertTrue(got.stdout and not got.stderr, options)
                outputs.add(got.stdout)
            self.assertEqual(len(outputs), 1, options)

    def test_in_a_folder_only_the_copy_is_found_and_a_bad_file_stops_nothing(self):
        for name, content in (("ann", docx(TIDE)), ("bob", docx("Gulls.")), ("cut", docx(TIDE)[:-30]),
                              ("dee", docx("Nets.")), ("eve", odt(TIDE))):
            self.write(f"in/{name}", content)
        got = self.expect(["--overlap", "--all-pairs", "-r", "in"], "in/ann:100.0:in/eve:100.0:1\n", 2)
        self.assertRegex(got.stderr, b"^dmgrep: in/cut: damaged[^\n]*\n$")


class Refusals(DocumentTest):
    def test_damage_is_refused_or_harmless(self):
        rng = random.Random(1)
        for sound in docx(TIDE), odt(TIDE):
            for length in 4, 40, len(sound) // 2, len(sound) - 10:
                self.expect_refusal(sound[:length], "cut short")
            outcomes = set()
            for at in rng.sample(range(4, len(sound)), 60):
                self.write("bad", sound[:at] + bytes([sound[at] ^ 1 << rng.randrange(8)]) + sound[at + 1:])
                got = self.run_command("--diff", "-", "bad", stdin=TIDE + "\n")
                self.assertEqual(got.stdout, b"", at)
                self.assertTrue(got.stderr.startswith(b"dmgrep: bad: "), at)
                self.assertEqual(b"the text is the same" in got.stderr, got.returncode == 0, at)
                outcomes.add(got.returncode)
            self.assertEqual(outcomes, {0, 2})

    def test_parts_that_are_wrong_or_missing(self):
        stored = zipped(docx_parts(f"<w:p>{run('1,250')}</w:p>"), zipfile.ZIP_STORED)
        self.expect_refusal(stored.replace(b"1,250", b"9,250"), "word/document.xml has a wrong checksum")
        self.expect_refusal(zipped(docx_parts("<w:p>")), "word/document.xml is not XML")
        self.expect_refusal(zipped(docx_parts('<w:footnoteReference w:id="3"/>')), "footnote or endnote is missing")
        self.expect_refusal(zipped(docx_parts(""), zipfile.ZIP_BZIP2), "other than deflate")
        for parts, main in (docx_parts(""), "word/document.xml"), (odt_parts(""), "content.xml"):
            self.expect_refusal(zipped({name: parts[name] for name in parts if name != main}), main + " is missing")

    def test_encrypted_and_old_files(self):
        flagged = re.sub(b"(PK\1\2....).", b"\\1\1", docx(TIDE), flags=re.DOTALL)
        key = "/Encrypt<</Filter/Standard/V 1/R 2/P -4/O<{0}>/U<{0}>>>/ID[<00><00>]".format("ab" * 32)
        for content in (flagged, compound_file("Root Entry", "EncryptedPackage"), pdf(TIDE, key),
                        zipped(odt_parts("", "<file-entry><encryption-data/></file-entry>"))):
            self.expect_refusal(content, "encrypted", "-s")
        for content in compound_file("Root Entry", "WordDocument"), compound_file():
            self.expect_refusal(content, "old Word file (.doc)", "-s")

    def test_pdf_that_cannot_be_read(self):
        self.expect_refusal(pdf(TIDE), "needs pdftotext", env={"PATH": str(self.folder)})
        self.expect_refusal(pdf(TIDE)[:200], "damaged PDF")
        self.expect_refusal(pdf(""), "holds no text")

    def test_limits(self):
        nested = "<text:p>" + "<text:span>" * 252 + "deep" + "</text:span>" * 252 + "</text:p>"
        self.assertEqual(self.text_of(zipped(odt_parts(nested))), "deep\n")
        self.expect_refusal(zipped(odt_parts(f"<text:section>{nested}</text:section>")), "256 deep")
        self.expect_refusal(docx("a" * 17_000_000), "500 times its size")
        self.expect_refusal(odt('<text:s text:c="9000000"/>' * 2), "500 times its size")
        self.expect_refusal(odt(f'<text:s text:c="{"9" * 30}"/>'), "more than 512M")
        note = f'<w:footnote w:id="1"><w:p>{run("a" * 100_000)}</w:p></w:footnote>'
        self.expect_refusal(zipped(docx_parts('<w:footnoteReference w:id="1"/>' * 200, note)), "500 times its size")
        parts = odt_parts("<text:p>&a;</text:p>")
        parts["content.xml"] = '<!DOCTYPE x [<!ENTITY a "b">]>' + parts["content.xml"]
        self.expect_refusal(zipped(parts), "has a DTD")

    def test_a_long_tag_is_charged_to_the_budget(self):
        content = zipped(docx_parts(f'<w:p w:picture="{"a" * 16_000_000}">{run("b")}</w:p>'))
        self.assertEqual(self.text_of(content), "b\n")
        self.expect_refusal(content, "needs --memory", "--memory", "8M")
        self.expect_refusal(zipped(docx_parts(f"<!--{'a' * 40_000_000}-->"), zipfile.ZIP_STORED), "tags that take more")

    @measures_memory
    def test_a_long_document_is_streamed(self):
        self.write("short", TIDE)
        self.write("long", zipped(docx_parts(f"<w:p>{run('0' * 30_000_000 + TIDE)}</w:p>"), zipfile.ZIP_STORED))
        got = self.run_command("-f", "%M", DMGREP, "--overlap", "-l", "--memory", "4M", "short", "long", program="time")
        self.assertEqual(got.stdout, b"long\n")
        self.assertLess(int(got.stderr), 25_000)
