package safetext

import "testing"

func TestTerminal(t *testing.T) {
	for in, want := range map[string]string{
		"Último 收盘 \ufffd": "Último 收盘 \ufffd", "\x1b[2J\x7f": `\x1b[2J\x7f`, "a\r\n\tb": `a\r\n\tb`,
		"\u009b\u202e\u2066\u2028": `\u009b\u202e\u2066\u2028`, "\x9b\xff": `\x9b\xff`,
	} {
		if got := Terminal(in); got != want {
			t.Errorf("Terminal(%q) = %q, want %q", in, got, want)
		}
	}
}

func TestCSV(t *testing.T) {
	for _, formula := range []string{"=1+1", "+1", "-1", "@SUM(A1)", "\tx", "\rx", " \n=1", "＝1"} {
		if got := CSV(formula); got != "'"+formula {
			t.Errorf("CSV(%q) = %q", formula, got)
		}
	}
	for _, text := range []string{"", "007", "student-t:nu=5"} {
		if got := CSV(text); got != text {
			t.Errorf("CSV(%q) = %q", text, got)
		}
	}
}
