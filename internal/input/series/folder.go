package series

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/hedgelab/hedgelab/internal/base/column"
	"github.com/hedgelab/hedgelab/internal/base/stage"
	"github.com/hedgelab/hedgelab/internal/input/table"
)

// stemOf is a file's name without its extensions, or "" for standard input. BRK.B.csv.gz gives BRK.B.
func stemOf(source string) string {
	if source == "-" {
		return ""
	}
	name := filepath.Base(source)
	for table.NamedAsTable(name) {
		name = strings.TrimSuffix(name, filepath.Ext(name))
	}
	return name
}

// readSource reads a folder file by file, unless its files are the parts of one table.
func readSource(ctx context.Context, source string, set settings) (*Collection, error) {
	files, others := listFolder(source)
	if set.Embedded != nil {
		files, others = nil, nil
	}
	if len(files) > 0 && !areParts(files, others) {
		return readFiles(ctx, source, files, others, set)
	}
	c, err := withReader(ctx, source, set, (*reader).readAll)
	// Tickers can be numbers, as parts are, but parts do not give one date two values.
	var twice *conflictError
	if err == nil && len(files) > 1 && len(c.Series) == 0 && len(c.Unread) == 1 && errors.As(c.Unread[0].Err, &twice) {
		return readFiles(ctx, source, files, others, set)
	}
	return c, err
}

// listFolder returns nothing for a source that is no folder or cannot be listed: opening it will say why.
func listFolder(source string) (files, others []string) {
	if info, err := os.Stat(source); source == "-" || err != nil || !info.IsDir() {
		return nil, nil
	}
	entries, _ := os.ReadDir(source)
	for _, entry := range entries {
		switch name := entry.Name(); {
		case name[0] == '.' || name[0] == '_' || strings.HasPrefix(name, "~$"):
		case !entry.IsDir() && table.NamedAsTable(name):
			files = append(files, name)
		default:
			others = append(others, name)
		}
	}
	return files, others
}

// areParts recognises partitions, and Parquet files named part-… or alike but for their numbers.
func areParts(files, others []string) bool {
	parquet := slices.DeleteFunc(slices.Clone(files), func(name string) bool { return !table.NamedAsParquet(name) })
	if len(parquet) == 0 {
		return slices.ContainsFunc(others, func(name string) bool { return strings.Contains(name, "=") })
	}
	pattern := func(name string) string {
		return strings.Join(strings.FieldsFunc(name, unicode.IsDigit), "")
	}
	const uuidLength = 32
	return (len(parquet) > 1 || len(files) == 1 && strings.ContainsFunc(parquet[0], unicode.IsDigit)) && !slices.ContainsFunc(parquet, func(name string) bool {
		return !strings.HasPrefix(name, "part") && len(stemOf(name)) < uuidLength && pattern(name) != pattern(parquet[0])
	})
}

func readFiles(ctx context.Context, folder string, files, others []string, set settings) (*Collection, error) {
	all := &Collection{}
	if len(others) > 0 {
		all.Notices.Add("what is not a table was left out: %s", table.List(others, column.Quote))
	}
	reading := stage.Begin(ctx, "reading")
	defer reading.End()
	for _, name := range files {
		c, err := withReader(ctx, filepath.Join(folder, name), set, (*reader).readAll)
		reading.Advance(1 / float64(len(files)))
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err == nil && len(c.Series)+len(c.Unread) == 0 {
			err = c.whyEmpty()
		}
		if err != nil {
			c = &Collection{Unread: []Unread{{stemOf(name), err}}}
		}
		for _, s := range c.Series {
			s.Notices = slices.Concat(c.Notices, s.Notices)
		}
		for _, u := range c.Unread {
			all.Unread = append(all.Unread, Unread{u.Name, table.InSource(name, u.Err)})
		}
		all.Series = append(all.Series, c.Series...)
	}
	return all, nil
}
