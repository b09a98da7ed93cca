//go:build heavy

// The tag spares other runs the compiling of the browser's driver.

package htmlreport

import (
	"context"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

func openBrowser(t *testing.T) context.Context {
	t.Helper()
	var browser string
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		browser, _ = exec.LookPath(name)
		if browser != "" {
			break
		}
	}
	if browser == "" {
		t.Skip("no Chromium on PATH")
	}
	options := append(slices.Clone(chromedp.DefaultExecAllocatorOptions[:]), chromedp.ExecPath(browser), chromedp.DisableGPU)
	for _, flag := range []string{"disable-quic", "disable-background-networking", "disable-component-update", "disable-sync"} {
		options = append(options, chromedp.Flag(flag, true))
	}
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	ctx, stop := context.WithTimeout(t.Context(), 3*time.Minute)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewContext(ctx)
	t.Cleanup(stop)
	return ctx
}

const (
	countVisibleCharts = `[...document.querySelectorAll("svg")].filter(svg => {
		const box = svg.getBoundingClientRect(), drawn = svg.getBBox();
		return svg.checkVisibility() && box.width > 200 && box.height > 120 && drawn.width > 100 && drawn.height > 100;
	}).length`
	scrollsSideways = `[document.documentElement, document.querySelector(".scroll"), ...document.querySelectorAll(".panels")]
		.some(e => e.scrollWidth > e.clientWidth + 1)`
)

var narrowPanels = regexp.MustCompile(`(?s)<div class="panels narrow">.*?</div>`)

func TestInBrowser(t *testing.T) {
	ctx := openBrowser(t)
	var mu sync.Mutex
	var requests, messages []string
	err := chromedp.Listen(ctx, func(event any) {
		mu.Lock()
		defer mu.Unlock()
		switch e := event.(type) {
		case *network.EventRequestWillBeSent:
			requests = append(requests, e.Request.URL)
		case *log.EventEntryAdded:
			messages = append(messages, e.Entry.Text)
		case *runtime.EventExceptionThrown:
			messages = append(messages, e.ExceptionDetails.Text)
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	var opened []string
	for _, line := range []string{
		"run --paths 1e4", "replay sp500 --steps 1 --from 2017-01-01", "risk " + exampleBook + " --paths 1000", "sweep --vary steps=1,2,4 --paths 1000",
	} {
		page := checkedPage(t, executeLine(t, line))
		for _, width := range []int64{1200, 375} {
			address := url.URL{Scheme: "file", Path: filepath.ToSlash(writeFile(t, "report.html", page))}
			opened = append(opened, address.String())
			if err := chromedp.Do(ctx, chromedp.EmulateViewport(width, 800), chromedp.Navigate(address.String())); err != nil {
				t.Fatal(err)
			}
			// A wide chart has a narrow twin, and only one of the two shows.
			want := strings.Count(page, "<svg") - strings.Count(strings.Join(narrowPanels.FindAllString(page, -1), ""), "<svg")
			if got, err := chromedp.Run(ctx, chromedp.Evaluate[int](countVisibleCharts)); err != nil || got != want || got == 0 {
				t.Errorf("%s, %d wide: %d of %d charts are visible (error: %v)", line, width, got, want, err)
			}
			if scrolls, err := chromedp.Run(ctx, chromedp.Evaluate[bool](scrollsSideways)); err != nil || scrolls {
				t.Errorf("%s, %d wide: the page scrolls sideways (error: %v)", line, width, err)
			}
		}
	}
	mu.Lock()
	defer mu.Unlock()
	if !slices.Equal(requests, opened) || len(messages) > 0 {
		t.Errorf("requests %q, want only the pages; console %q, want nothing", requests, messages)
	}
}
