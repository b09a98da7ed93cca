package datasets_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/hedgelab/hedgelab/datasets"
)

func Example() {
	s, err := datasets.Read(context.Background(), datasets.Sample, datasets.Options{From: "2008-10-09", To: "2008-10-13"})
	if err != nil {
		log.Fatal(err)
	}
	returns, err := s.Returns()
	if err != nil {
		log.Fatal(err)
	}
	for i, r := range returns {
		fmt.Printf("%s %+.1f%%\n", s.Date(i+1), 100*r)
	}
	// Output:
	// 2008-10-10 -1.2%
	// 2008-10-13 +11.6%
}

func ExampleRead() {
	file := "Datum;Schlusskurs\n14.01.2020;1.240,00\n13.01.2020;1.234,50\n"
	s, err := datasets.Read(context.Background(), "-", datasets.Options{Stdin: strings.NewReader(file)})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(s.Column, s.Kind, s.Date(0), s.Values)
	// Output: Schlusskurs prices 2020-01-13 [1234.5 1240]
}

func ExampleReadAll() {
	const file = `Date,AAA.Close,AAA.Volume,BBB.Close,BBB.Volume
2024-01-05,10.5,900,,
2024-01-12,10.7,800,20.1,300
2024-01-19,10.6,700,20.4,400
`
	all, err := datasets.ReadAll(context.Background(), "-", datasets.Options{Stdin: strings.NewReader(file)})
	if err != nil {
		log.Fatal(err)
	}
	for _, s := range all.Series {
		perYear, rule, _ := s.PeriodsPerYear()
		fmt.Println(s.Name, s.Date(0), s.Values, perYear, rule)
	}
	// Output:
	// AAA 2024-01-05 [10.5 10.7 10.6] 52 weekly rows
	// BBB 2024-01-12 [20.1 20.4] 52 weekly rows
}
