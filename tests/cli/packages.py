"""Makes Word, OpenDocument and PDF files by hand."""
import io
import zipfile

WORD = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
STRICT_WORD = "http://purl.oclc.org/ooxml/wordprocessingml/main"
ODF = "urn:oasis:names:tc:opendocument:xmlns"
ODT = "application/vnd.oasis.opendocument.text"


def zipped(parts, method=zipfile.ZIP_DEFLATED):
    made = io.BytesIO()
    with zipfile.ZipFile(made, "w", method) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return made.getvalue()


def relationships(**targets):
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    rows = "".join(f'<Relationship Id="{key}" Type="{kind}/{key}" Target="{to}"/>' for key, to in targets.items())
    return f'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">{rows}</Relationships>'


def word_part(root, content, space=WORD):
    return (f'<w:{root} xmlns:w="{space}" xmlns:m="http://schemas.openxmlformats.org/officeDocument/2006/math" '
            f'xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006">{content}</w:{root}>')


def docx_parts(body, footnotes="", endnotes="", space=WORD):
    return {"_rels/.rels": relationships(officeDocument="word/document.xml"),
            "word/document.xml": word_part("document", f"<w:body>{body}</w:body>", space),
            "word/_rels/document.xml.rels": relationships(footnotes="feet.xml", endnotes="/word/../ends.xml"),
            "word/feet.xml": word_part("footnotes", footnotes, space),
            "ends.xml": word_part("endnotes", endnotes, space)}


def run(text):
    return f'<w:r><w:rPr><w:b/></w:rPr><w:t xml:space="preserve">{text}</w:t></w:r>'


def docx(*paragraphs):
    return zipped(docx_parts("".join(f"<w:p>{run(text)}</w:p>" for text in paragraphs)))


def odt_parts(body, entry=""):
    spaces = " ".join(f'xmlns:{name}="{ODF}:{name.replace("draw", "drawing")}:1.0"'
                      for name in ("office", "text", "table", "draw"))
    return {"mimetype": ODT,
            "content.xml": f"<office:document-content {spaces}><office:body><office:text>{body}</office:text>"
                           "</office:body></office:document-content>",
            "META-INF/manifest.xml": f'<manifest xmlns="{ODF}:manifest:1.0"><file-entry full-path="/" '
                                     f'media-type="{ODT}"/>{entry}</manifest>'}


def odt(*paragraphs):
    return zipped(odt_parts("".join(f"<text:p>{text}</text:p>" for text in paragraphs)))


def pdf(text, trailer=""):
    """One page, with a line of ASCII."""
    page = f"BT /F 10 Tf 20 50 Td ({text}) Tj ET"
    objects = ["<</Type/Catalog/Pages 2 0 R>>", "<</Type/Pages/Kids[3 0 R]/Count 1>>",
               "<</Type/Page/Parent 2 0 R/MediaBox[0 0 900 99]/Contents 4 0 R/Resources<</Font<</F 5 0 R>>>>>>",
               f"<</Length {len(page)}>>\nstream\n{page}\nendstream", "<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>"]
    made, table = "%PDF-1.4\n", "xref\n0 6\n0000000000 65535 f \n"
    for number, content in enumerate(objects, 1):
        table += f"{len(made):010} 00000 n \n"
        made += f"{number} 0 obj\n{content}\nendobj\n"
    return f"{made}{table}trailer\n<</Size 6/Root 1 0 R{trailer}>>\nstartxref\n{len(made)}\n%%EOF\n".encode()


def compound_file(*names):
    """No more of one than its signature and the names in its directory."""
    entries = b"".join(name.encode("utf-16-le").ljust(128, b"\0") for name in names)
    return bytes.fromhex("D0CF11E0A1B11AE1").ljust(1024, b"\0") + entries
