package plots

import (
	"context"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"
)

// browser starts a headless Chromium that makes no requests of its own.
func browser(t *testing.T) context.Context {
	t.Helper()
	program, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip("chromium is not installed")
	}
	options := []chromedp.ExecAllocatorOption{chromedp.ExecPath(program), chromedp.Flag("no-sandbox", os.Geteuid() == 0)}
	for flag := range strings.FieldsSeq("headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update disable-sync") {
		options = append(options, chromedp.Flag(flag, true))
	}
	ctx, cancel := context.WithTimeout(context.Background(), 3*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, append(options, chromedp.WSURLReadTimeout(time.Minute))...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	return ctx
}

type inspected struct {
	Title, Opening                      string
	Images, Injected, Overflow          int
	Broken, Links, IDs, Cells, Headings []string
}

const inspection = `(() => {
	document.querySelectorAll('details').forEach(d => d.open = true);
	const texts = selector => [...document.querySelectorAll(selector)].map(e => e.textContent.trim());
	return {
		Title: document.title,
		Opening: texts('.contents, .facts')[0],
		Images: document.images.length,
		Broken: [...document.images].filter(i => !i.complete || !i.naturalWidth).map(i => i.src),
		Links: [...document.links].map(a => a.href),
		IDs: [...document.querySelectorAll('[id]')].map(e => e.id),
		Injected: document.querySelectorAll('b, script').length,
		Cells: texts('td'), Headings: texts('h2'),
		Overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
	};
})()`

func TestReportInChromium(t *testing.T) {
	out, name := t.TempDir(), "paper/fig #1"
	ctx := browser(t)
	write(t, filepath.Join(out, "paper", "fig #1"), everyKind())
	plan(t, filepath.Join(out, "undrawn"))
	if err := WriteIndex(out); err != nil {
		t.Fatal(err)
	}
	var lock sync.Mutex
	var requests []string
	err := chromedp.Listen(ctx, func(event any) {
		if request, ok := event.(*network.EventRequestWillBeSent); ok {
			lock.Lock()
			defer lock.Unlock()
			requests = append(requests, request.Request.URL)
		}
	})
	if err != nil {
		t.Fatal(err)
	}

	// The index has one picture more, in its gallery.
	for folder, images := range map[string]int{out: 11, filepath.Join(out, name): 10} {
		address := url.URL{Scheme: "file", Path: filepath.ToSlash(filepath.Join(folder, "index.html"))}
		if err := chromedp.Do(ctx, chromedp.EmulateViewport(360, 740), chromedp.Navigate(address.String())); err != nil {
			t.Fatal(err)
		}
		page, err := chromedp.Run(ctx, chromedp.Evaluate[inspected](inspection))
		if err != nil {
			t.Fatal(err)
		}
		if page.Images != images || len(page.Broken) > 0 {
			t.Errorf("%d images, of which these are broken: %v", page.Images, page.Broken)
		}
		if page.Title != "Lacuna report" || page.Injected > 0 || !slices.Contains(page.Cells, hostile) || !slices.Contains(page.Headings, hostile) {
			t.Errorf("a label was not shown as text: the title is %q, and %d elements were made", page.Title, page.Injected)
		}
		if !strings.Contains(page.Opening, "holds: 1") {
			t.Errorf("the page opens with %q, not with the verdicts", page.Opening)
		}
		if page.Overflow > 0 {
			t.Errorf("the page is %d pixels wider than a phone", page.Overflow)
		}
		for _, link := range page.Links {
			target, err := url.Parse(link)
			if err == nil {
				_, err = os.Stat(target.Path)
			}
			if err != nil || target.Scheme != "file" || target.Fragment != "" && !slices.Contains(page.IDs, target.Fragment) {
				t.Errorf("the link to %s is broken: %v", link, err)
			}
		}
	}
	lock.Lock()
	defer lock.Unlock()
	outside := slices.DeleteFunc(slices.Clone(requests), func(r string) bool { return strings.HasPrefix(r, "file:") || strings.HasPrefix(r, "data:") })
	if len(requests) <= 10 || len(outside) > 0 {
		t.Errorf("of %d requests, these went to the network: %v", len(requests), outside)
	}
}
