import { deflate } from 'pako';
import { EMPTY } from 'rxjs';
import { b64Parts, collectBytes, inflateSafe } from 'rxjs-bytes';
import { expect, it } from 'vitest';
import { bytes, run } from '../support/streams.js';
import { wholeParts } from './support.js';

const XML = '<?xml version="1.0" encoding="UTF-8"?>\n';
const json = (value) => JSON.stringify(value, null, 1);
const base64 = (data) => btoa(String.fromCharCode(...data));

/** Whole, and a byte at a time. */
async function expectParts(document, operator, expected) {
  const input = bytes(document);
  for (const chunks of [[input], Array.from(input, (byte) => Uint8Array.of(byte))]) {
    const log = await run(operator, ...chunks).done;
    expect([log.values, log.error]).toEqual([expected, undefined]);
  }
}

// prettier-ignore
it.each([
  ['UBL', `${XML}<Invoice xmlns="urn:oasis:names:specification:ubl:schema:xsd:Invoice-2" xmlns:cac="urn:a" xmlns:cbc="urn:b">
    <cbc:ID>7</cbc:ID>
    <cac:AdditionalDocumentReference><cbc:ID>hours</cbc:ID><cac:Attachment>
      <cbc:EmbeddedDocumentBinaryObject mimeCode="text/csv" filename="a&amp;b.csv">YSxi</cbc:EmbeddedDocumentBinaryObject>
    </cac:Attachment></cac:AdditionalDocumentReference>
    <cac:AdditionalDocumentReference><cbc:ID>copy</cbc:ID><cac:Attachment>
      <cbc:EmbeddedDocumentBinaryObject filename="i.pdf" mimeCode="application/pdf">JVBERg==</cbc:EmbeddedDocumentBinaryObject>
    </cac:Attachment></cac:AdditionalDocumentReference></Invoice>`,
    { element: 'EmbeddedDocumentBinaryObject', fields: { name: '@filename', type: '@mimeCode', id: '../../ID' } },
    [{ name: 'a&b.csv', type: 'text/csv', id: 'hours', data: 'a,b' }, { name: 'i.pdf', type: 'application/pdf', id: 'copy', data: '%PDF' }]],

  ['CII', `${XML}<rsm:CrossIndustryInvoice xmlns:rsm="urn:r" xmlns:ram="urn:m"><rsm:SupplyChainTradeTransaction>
    <ram:ApplicableHeaderTradeAgreement><ram:AdditionalReferencedDocument>
      <ram:IssuerAssignedID>1</ram:IssuerAssignedID><ram:TypeCode>916</ram:TypeCode><ram:Name>Aufmaß</ram:Name>
      <ram:AttachmentBinaryObject mimeCode="application/pdf" filename="Aufmaß.pdf">JVBERg==</ram:AttachmentBinaryObject>
    </ram:AdditionalReferencedDocument></ram:ApplicableHeaderTradeAgreement>
    </rsm:SupplyChainTradeTransaction></rsm:CrossIndustryInvoice>`,
    { element: 'AttachmentBinaryObject', fields: { name: '@filename', title: '../Name' } },
    [{ name: 'Aufmaß.pdf', title: 'Aufmaß', data: '%PDF' }]],

  ['FatturaPA', `${XML}<p:FatturaElettronica versione="FPR12" xmlns:p="urn:f"><FatturaElettronicaBody>
    <Allegati><NomeAttachment>a.pdf</NomeAttachment><FormatoAttachment>PDF</FormatoAttachment><Attachment>JVBERg==</Attachment></Allegati>
    <Allegati><NomeAttachment>b.txt</NomeAttachment><Attachment>QUJD</Attachment></Allegati>
    </FatturaElettronicaBody></p:FatturaElettronica>`,
    { element: 'Allegati/Attachment', fields: { name: '../NomeAttachment', format: '../FormatoAttachment' } },
    [{ name: 'a.pdf', format: 'PDF', data: '%PDF' }, { name: 'b.txt', format: undefined, data: 'ABC' }]],

  ['FB2', `${XML}<FictionBook xmlns:l="http://www.w3.org/1999/xlink"><body><p>Глава 1</p><image l:href="#cover.gif"/></body>
    <binary id="cover.gif" content-type="image/gif">R0lG\nODlh</binary></FictionBook>`,
    { element: 'binary', fields: { name: '@id', type: '@content-type' } },
    [{ name: 'cover.gif', type: 'image/gif', data: 'GIF89a' }]],

  ['Flat OPC', `${XML}<?mso-application progid="Word.Document"?><pkg:package xmlns:pkg="urn:p">
    <pkg:part pkg:name="/word/document.xml" pkg:contentType="application/xml"><pkg:xmlData><w:document xmlns:w="urn:w"/></pkg:xmlData></pkg:part>
    <pkg:part pkg:name="/word/media/image1.gif" pkg:contentType="image/gif" pkg:compression="store"><pkg:binaryData>R0lGODlh</pkg:binaryData></pkg:part>
    </pkg:package>`,
    { element: 'binaryData', fields: { name: '../@name', type: '../@contentType' } },
    [{ name: '/word/media/image1.gif', type: 'image/gif', data: 'GIF89a' }]],

  ['flat ODF', `${XML}<office:document xmlns:office="urn:o" xmlns:draw="urn:d" xmlns:text="urn:t"><office:body><office:text><text:p>
    <draw:frame draw:style-name="fr1" draw:name="Image1"><draw:image draw:mime-type="image/gif">
      <office:binary-data>R0lG
       ODlh
      </office:binary-data></draw:image></draw:frame></text:p></office:text></office:body></office:document>`,
    { element: 'binary-data', fields: { name: '../../@name', type: '../@mime-type' } },
    [{ name: 'Image1', type: 'image/gif', data: 'GIF89a' }]],

  ['a plist', `${XML}<!DOCTYPE plist PUBLIC "-//Apple//DTD PLIST 1.0//EN" "http://www.apple.com/DTDs/PropertyList-1.0.dtd">
    <plist version="1.0"><dict><key>Name</key><string>x</string><key>Icon</key><data>\n\tR0lGODlh\n\t</data>
    <key>More</key><dict><key>Token</key><data>QUJD</data></dict><key>Salt</key><data>REVG</data></dict></plist>`,
    { element: 'data', fields: { name: '../key' } },
    [{ name: 'Icon', data: 'GIF89a' }, { name: 'Token', data: 'ABC' }, { name: 'Salt', data: 'DEF' }]],

  ['an Evernote export', `${XML}<!DOCTYPE en-export SYSTEM "http://xml.evernote.com/pub/evernote-export3.dtd"><en-export><note>
    <title>Trip</title><content><![CDATA[<?xml version="1.0"?><en-note><en-media hash="0a"/><data>no</data></en-note>]]></content>
    <resource><data encoding="base64">\nR0lGODlh\n</data><mime>image/gif</mime><resource-attributes/></resource>
    <resource><data encoding="base64">JVBERg==</data><mime>application/pdf</mime>
      <resource-attributes><file-name>ticket.pdf</file-name></resource-attributes></resource></note></en-export>`,
    { element: 'resource/data', fields: { name: '../resource-attributes/file-name', type: '../mime', note: '../../title' } },
    [{ name: undefined, type: 'image/gif', note: 'Trip', data: 'GIF89a' }, { name: 'ticket.pdf', type: 'application/pdf', note: 'Trip', data: '%PDF' }]],

  ['HL7 CDA', `${XML}<ClinicalDocument xmlns="urn:hl7-org:v3"><author><text>Dictated</text></author><component><nonXMLBody>
    <text mediaType="application/pdf" representation="B64"><reference value="letter.pdf"/>JVBERg==</text>
    </nonXMLBody></component></ClinicalDocument>`,
    { element: 'text', where: { representation: 'B64' }, children: 'skip', fields: { name: 'reference/@value', type: '@mediaType' } },
    [{ name: 'letter.pdf', type: 'application/pdf', data: '%PDF' }]],

  ['VTK', `<VTKFile type="PolyData" byte_order="LittleEndian"><PolyData><Piece><PointData>
    <DataArray type="Int8" Name="text" format="ascii">1 2 3</DataArray>
    <DataArray type="UInt8" Name="level" format="binary">
      AwAAAA==QUJD
      <InformationKey name="L2_NORM_RANGE" length="2"><Value index="0">0.5</Value></InformationKey>
    </DataArray></PointData></Piece></PolyData></VTKFile>`,
    { element: 'DataArray', where: { format: 'binary' }, children: 'skip', fields: { name: '@Name' } },
    [{ name: 'level', data: '\x03\0\0\0ABC' }]],

  ['FHIR in XML', `<DocumentReference xmlns="http://hl7.org/fhir"><status value="current"/>
    <content><attachment><contentType value="text/html"/><url value="Binary/1"/></attachment></content>
    <content><attachment><contentType value="application/pdf"/><data value="JVBERg=="/><title value="Letter"/></attachment></content>
    </DocumentReference>`,
    { element: 'attachment/data', attribute: 'value', fields: { name: '../title/@value', type: '../contentType/@value' } },
    [{ name: 'Letter', type: 'application/pdf', data: '%PDF' }]],

  ['FHIR in JSON', json({ resourceType: 'DocumentReference', content: [
      { attachment: { contentType: 'text/html', url: 'Binary/1' } },
      { attachment: { contentType: 'application/pdf', data: 'JVBERg==', title: 'Letter' } }] }),
    { key: ['attachment', 'data'], fields: { name: '../title', type: '../contentType' } },
    [{ name: 'Letter', type: 'application/pdf', data: '%PDF' }]],

  ['SVG', `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"><g>
    <image xlink:href="data:image/gif;base64,R0lG&#10;ODlh" id="logo"/><use href="#logo"/>
    <image href="data:text/plain;base64,Pj4%2BQQ%3D%3D"/></g></svg>`,
    { element: 'image', attribute: 'href', fields: { name: '@id', type: 'mediaType()' } },
    [{ name: 'logo', type: 'image/gif', data: 'GIF89a' }, { name: undefined, type: 'text/plain', data: '>>>A' }]],

  ['glTF', json({ asset: { version: '2.0' },
      buffers: [{ uri: 'data:application/octet-stream;base64,QUJD', byteLength: 3 }],
      images: [{ name: 'skin', uri: 'data:image/gif;base64,R0lGODlh' }] }),
    { key: 'uri', fields: { name: '../name', length: '../byteLength', type: 'mediaType()' } },
    [{ name: undefined, length: '3', type: 'application/octet-stream', data: 'ABC' }, { name: 'skin', length: undefined, type: 'image/gif', data: 'GIF89a' }]],

  ['a Jupyter notebook', json({ cells: [{ cell_type: 'code', id: 'c1', outputs: [
      { data: { 'image/png': 'QUJD\n', 'text/plain': ['<Figure>'] }, output_type: 'display_data' },
      { data: { 'image/png': ['REVG\n', 'Rw==\n'] }, output_type: 'display_data' }], source: ['plot("image/png")'] }], nbformat: 4 }),
    { key: 'image/png', join: true, fields: { cell: '../../../id' } },
    [{ cell: 'c1', data: 'ABC' }, { cell: 'c1', data: 'DEFG' }]],

  ["an image API's answer", '{"images":["QUJD","Pz8\\/"],"parameters":{"steps":20},"info":"{\\"images\\": \\"no\\"}"}',
    { key: 'images' },
    [{ data: 'ABC' }, { data: '???' }]],
])('%s', (_, document, options, expected) => expectParts(document, wholeParts(options), expected));

it('HAR, where a later sibling says which text is base64', async () => {
  const entry = (url, content) => ({ request: { url, postData: { text: 'QQ' } }, response: { status: 200, content } });
  const entries = [
    entry('/', { mimeType: 'text/html', text: '<p class="a">é\n</p>' }),
    entry('/a.gif', { mimeType: 'image/gif', text: 'R0lGODlh', encoding: 'base64' }),
    entry('/word', { mimeType: 'text/plain', text: 'word' }),
  ];
  const operator = b64Parts(
    { key: ['content', 'text'], fields: { encoding: '../encoding', url: '../../../request/url' } },
    ({ fields, bytes$ }) =>
      fields.encoding === 'base64' ? collectBytes(bytes$).then((body) => [fields.url, body]) : EMPTY,
  );
  await expectParts(json({ log: { version: '1.2', entries } }), operator, [['/a.gif', bytes('GIF89a')]]);
});

const inflated = (options) =>
  b64Parts(options, async ({ fields, bytes$ }) => [fields.name, await collectBytes(bytes$.pipe(inflateSafe()))]);
const numbers = new Uint8Array(Float64Array.of(445.34, 446.35).buffer);

it('mzML, whose arrays are inflated', async () => {
  const array = (name) => `<binaryDataArray><cvParam accession="MS:1000574" name="zlib compression"/>
    <cvParam accession="MS:1000514" name="${name}"/><binary>${base64(deflate(numbers))}</binary></binaryDataArray>`;
  const document = `${XML}<mzML><run><spectrumList><spectrum id="scan=1"><binaryDataArrayList count="2">
    ${array('m/z array')}${array('intensity array')}</binaryDataArrayList></spectrum></spectrumList></run></mzML>`;
  await expectParts(document, inflated({ element: 'binary', fields: { name: '../cvParam/@name' } }), [
    ['m/z array', numbers],
    ['intensity array', numbers],
  ]);
});

it('a Tiled map, whose layers are inflated', async () => {
  const document = `${XML}<map width="2" height="2"><layer name="Sky"><data encoding="csv">1,2,3,4</data></layer>
    <layer name="Ground"><data encoding="base64" compression="zlib">\n   ${base64(deflate(numbers))}\n  </data></layer></map>`;
  const options = { element: 'layer/data', where: { compression: 'zlib' }, fields: { name: '../@name' } };
  await expectParts(document, inflated(options), [['Ground', numbers]]);
});
