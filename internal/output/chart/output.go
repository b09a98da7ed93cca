package chart

import (
	"bytes"
	"fmt"
	"html"
	"os"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// SVG returns an element for an HTML page, with all its text escaped. The page's
// style sheet gives it its width and a font with Arial's metrics.
func (c Chart) SVG(size Size, description string) string {
	canvas := vgsvg.New(size.Width, size.Height)
	c.draw(draw.New(canvas))
	var document strings.Builder
	_, _ = canvas.WriteTo(&document) // a Builder takes every write
	_, body, _ := strings.Cut(document.String(), "<g ")
	body = strings.ReplaceAll(body, `style="font-family:Liberation Sans;font-variant:normal;font-weight:normal;font-style:normal;`, `style="`)
	return fmt.Sprintf(`<svg viewBox="0 0 %g %g" role="img" aria-label="%s"><g %s`, size.Width, size.Height, html.EscapeString(description), body)
}

// SavePNG writes charts of one size side by side, and makes the file's folder if need be.
func SavePNG(path string, size Size, charts ...Chart) error {
	const dotsPerInch = 120
	image := vgimg.NewWith(vgimg.UseWH(size.Width*vg.Length(len(charts)), size.Height), vgimg.UseDPI(dotsPerInch))
	tiles := draw.Tiles{Rows: 1, Cols: len(charts), PadX: 12, PadTop: 4, PadBottom: 4, PadLeft: 4, PadRight: 4}
	for i, c := range charts {
		c.draw(tiles.At(draw.New(image), i, 0))
	}
	var encoded bytes.Buffer
	if _, err := (vgimg.PngCanvas{Canvas: image}).WriteTo(&encoded); err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return os.WriteFile(path, encoded.Bytes(), 0o666)
}
