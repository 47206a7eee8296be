import fc from "fast-check";
import { SaxesParser } from "saxes";
import { expect, test } from "vitest";
import { parseXml } from "../../../toolkit/formats/svg/xml.ts";

const DOCUMENT = `<?xml version="1.0"?>
<!DOCTYPE svg PUBLIC "a>b" 'c' [ <!-- it's > --> <!ELEMENT g ANY> ]>
<!-- <g> -->
<svg a = 'x"y' b="1 &lt; 2 &#65;&#x1F600;	c
d">
  <style>a &gt; b {<![CDATA[ & < ]]>}<!-- no --></style>
  <g
     é:ü="ß" constructor="1"><path d="M0 0"/><?pi <g> ?></g >text &amp; more<g/>
</svg>
`;

const plain = ({ name, attributes, children, text }) => [name, { ...attributes }, text, children.map(plain)];

/** The tree that saxes finds, or undefined if it refuses the text. */
function bySaxes(text) {
  const parser = new SaxesParser();
  const open = [{ children: [] }];
  const keep = (content) => open.at(-1).name === "style" && (open.at(-1).text += content);
  parser.on("opentag", ({ name, attributes }) => {
    const element = { name, attributes, children: [], text: "" };
    open.at(-1).children.push(element);
    open.push(element);
  });
  parser.on("closetag", () => open.pop());
  parser.on("text", keep);
  parser.on("cdata", keep);
  try {
    parser.write(text).close();
  } catch {
    return undefined;
  }
  return plain(open[0].children[0]);
}

test("elements, attributes and style sheets are those that saxes finds, each on its line", () => {
  const root = parseXml(DOCUMENT);
  expect(plain(root)).toEqual(bySaxes(DOCUMENT));
  expect([root, ...root.children].map(({ line }) => line)).toEqual([4, 6, 7, 8]);
});

test("after any small edit of the elements, what saxes reads is read the same, and the rest is read or refused", () => {
  const start = DOCUMENT.indexOf("<svg");
  const edit = fc.tuple(
    fc.integer({ min: start, max: DOCUMENT.length }),
    fc.nat(3),
    fc.constantFrom("", ..."<>/&;\"'= \n!-g"),
  );
  fc.assert(
    fc.property(edit, ([at, count, inserted]) => {
      const text = DOCUMENT.slice(0, at) + inserted + DOCUMENT.slice(at + count);
      const expected = bySaxes(text);
      try {
        const found = plain(parseXml(text));
        if (expected) expect(found).toEqual(expected);
      } catch (error) {
        if (expected || error.name !== "FormatError") throw error;
      }
    }),
    { numRuns: 3000, seed: 1 },
  );
});

test.each([
  ["a blank line and a comment before the declaration", '\n<!-- a --><?xml encoding="utf-8"?><svg><g id="a"/></svg>'],
  ["dashes in a comment", '<svg><!-- a -- b --!> <a/> ---><g id="a"/></svg>'],
  ["control characters", '<svg b="\x03">\x01&#3;]]><g id="a"/></svg>'],
  ["no-break spaces between attributes", '<svg\u00a0><g\u00a0\u00a0id="a"/></svg\u00a0>'],
  ["a pasted prolog", '<svg><?xml version="1.0"?><!DOCTYPE svg [<!ENTITY e "a">]><g id="&e;"/></svg>'],
  ["an unused entity with markup", `<!DOCTYPE svg [<!ENTITY m "<a b=']>'/>"><!ENTITY e 'a'>]><svg><g id="&e;"/></svg>`],
])("harmless: %s", (_, text) => {
  expect(parseXml(text).children.map(plain)).toEqual([["g", { id: "a" }, "", []]]);
});

test.each([
  ["<svg><g>\n</svg>", 'line 2: not well-formed XML: expected "</g>", but got "</svg>"'],
  ["<svg>\n<g/>", 'line 2: not well-formed XML: expected "</svg>", but got the end of the file'],
  ["<svg/><svg/>", "expected only one root element"],
  ["<svg/>x", "not well-formed XML"],
  ["<svg/></svg>", "expected no end tag"],
  ["<svg a=1/>", "expected an attribute in quotes"],
  ['<svg a="1"b="2"/>', "expected an attribute in quotes"],
  ['<svg a="<"/>', "expected an attribute in quotes"],
  ['<svg a="1" a="2"/>', 'the attribute "a" is given twice'],
  ["<svg>a & b</svg>", "undefined entity"],
  ["<svg>&#0;</svg>", "undefined entity"],
  ["<svg>&#1e1;</svg>", "undefined entity"],
  ["<svg>&constructor;</svg>", "undefined entity"],
  ["<svg><!-- </svg>", 'expected "-->"'],
  ["<!DOCTYPE svg [", 'expected ">"'],
  ['<!DOCTYPE svg [<!ENTITY e "a>]><svg/>', 'expected "\\"", but got the end of the file'],
  ["<!DOCTYPE svg [<!-- ]><svg/>", 'expected "-->"'],
  ["<svg><path", 'expected an attribute in quotes, or ">", but got the end of the file'],
  ['<svg><g></g <path d="M0 0"/></svg>', 'expected "</g>"'],
  ['<svg><g<path d="M0 0"/></svg>', "expected an attribute in quotes"],
  ['<svg><li/x2="1"/></svg>', "expected an attribute in quotes"],
  ["<svg><//g></svg>", 'expected "</svg>"'],
  ["<svg>< g/></svg>", "expected a tag"],
  ["<svg><!g></svg>", "expected a tag"],
  ["<svg></svg ", 'expected "</svg>"'],
  ['<svg a="1', "expected an attribute in quotes"],
  ["<svg><![CDATA[</svg>", 'expected "]]>"'],
  ['<!DOCTYPE svg [\n<!ENTITY e "<g/>">\n]>\n<svg>&e;</svg>', 'line 4: the entity "e" holds markup'],
  ["<!-- -->", "expected a root element"],
])("%j is refused", (text, message) => {
  expect(() => parseXml(text)).toThrow(message);
});
