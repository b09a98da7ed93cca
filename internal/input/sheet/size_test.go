package sheet

import (
	"archive/zip"
	"errors"
	"strings"
	"testing"
)

// claiming returns a workbook whose archive says that the sheet is larger than it is,
// so that parsing it to the end would find it damaged.
func claiming(t *testing.T, dimension string, size uint64) *Book {
	file := zipped("xl/workbook.xml", `<w><sheet name="A" id="s"/></w>`, "xl/_rels/workbook.xml.rels", `<R><Relationship Id="s" Target="sheet.xml"/></R>`,
		"xl/sheet.xml", `<w><dimension ref="`+dimension+`"/><sheetData><row><c><v>1</v></c></row><row><c><v>2</v></c></row></sheetData>`+strings.Repeat(" ", 1<<16)+"</w>")
	archive, err := zip.NewReader(strings.NewReader(file), int64(len(file)))
	if err != nil {
		t.Fatal(err)
	}
	if size > 0 {
		archive.File[len(archive.File)-1].UncompressedSize64 = size
	}
	b, err := OpenXLSX(t.Context(), archive)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func TestStatedRange(t *testing.T) {
	large := claiming(t, "A1:U1000000", 400<<20)
	if _, err := large.Read(t.Context(), large.Sheets[0], AllRows); !errors.Is(err, errTooManyCells) {
		t.Errorf("21 million cells give %v", err)
	}
	if rows, err := large.Read(t.Context(), large.Sheets[0], 1); err != nil || len(rows) != 1 {
		t.Errorf("their first row gives %v, %v", rows, err)
	}
	overstated := claiming(t, "A1:XFD1048576", 0)
	if rows, err := overstated.Read(t.Context(), overstated.Sheets[0], AllRows); err != nil || len(rows) != 2 {
		t.Errorf("two cells in a range of the whole sheet give %v, %v", rows, err)
	}
}

func TestCountedValues(t *testing.T) {
	const three = `<c><v>1</v></c><x:c><x:v>2</x:v></x:c><c s="1"/><c t="inlineStr"><is><t>a</t></is></c>`
	for limit, want := range map[int]error{2: errTooManyCells, 3: nil} {
		if err := checkValues(t.Context(), strings.NewReader(three), limit); !errors.Is(err, want) {
			t.Errorf("at a limit of %d: %v", limit, err)
		}
	}
}

func TestCountedRepeats(t *testing.T) {
	// Only the cells with values count: 2 × (3 + 1) in the first row, and 1 in the second.
	const nine = `<t:table-row t:number-rows-repeated="2"><t:table-cell o:value="1" t:number-columns-repeated="3"><p>1</p></t:table-cell>
		<t:table-cell o:date-value="2020-01-02"/><t:table-cell o:value=""/><t:table-cell t:number-columns-repeated="1000"/></t:table-row>
		<table-row><table-cell value="1"/></table-row><t:table-row t:number-rows-repeated="999999"><t:table-cell/></t:table-row><t:filter value="1"/>`
	for limit, want := range map[int]error{8: errTooManyCells, 9: nil} {
		if err := checkRepeatedValues(t.Context(), strings.NewReader(nine), limit); !errors.Is(err, want) {
			t.Errorf("at a limit of %d: %v", limit, err)
		}
	}
}

func TestOversizedODSIsNotStored(t *testing.T) {
	for _, file := range []string{
		odsOf(`<table-row number-rows-repeated="1000000">` + strings.Repeat(`<table-cell value="1"/>`, 21) + `</table-row>`),
		zipped("meta.xml", `<m><document-statistic cell-count="21000000"/></m>`, "content.xml", "<d"),
	} {
		var err error
		allocations := testing.AllocsPerRun(1, func() { _, err = open(t.Context(), []byte(file)) })
		if !errors.Is(err, errTooManyCells) || allocations > 1000 {
			t.Errorf("%v, after %v allocations", err, allocations)
		}
	}
}
