using System.Collections.Concurrent;
using Fabric.Tests.Node.Chassis;
using PuppeteerSharp;

namespace Fabric.Tests.Node.Web;

/// <summary>One page in the Chromium that is on the PATH.</summary>
internal sealed class Browser : IAsyncDisposable
{
    private static readonly int Patience = (int)ChassisRig.Patience.TotalMilliseconds;

    private readonly ConcurrentQueue<string> faults = [];
    private IBrowser chromium;

    public IPage Page { get; private set; }

    /// <summary>Errors of the page's scripts, and whatever it asked of another origin.</summary>
    public IEnumerable<string> Faults => faults;

    public static async Task<Browser> OpenAsync(Uri url)
    {
        var browser = new Browser();
        browser.chromium = await Puppeteer.LaunchAsync(new()
        {
            ExecutablePath = Environment.GetEnvironmentVariable("PATH").Split(':').Select(folder => Path.Combine(folder, "chromium"))
                .First(File.Exists),
            Args =
            [
                "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update",
                "--disable-sync", "--no-proxy-server", .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
            ],
            DefaultViewport = new() { Width = 1280, Height = 800 },
            Timeout = Patience,
        });
        try
        {
            var page = browser.Page = (await browser.chromium.PagesAsync())[0];
            page.DefaultTimeout = page.DefaultNavigationTimeout = Patience;
            page.PageError += (_, error) => browser.faults.Enqueue(error.Message);
            page.Request += (_, asked) =>
            {
                if (!asked.Request.Url.StartsWith($"{url}", StringComparison.Ordinal)) browser.faults.Enqueue(asked.Request.Url);
            };
            await page.GoToAsync($"{url}");
            return browser;
        }
        catch
        {
            await browser.DisposeAsync();
            throw;
        }
    }

    /// <summary>Waits until an element has text that matches.</summary>
    public async Task ShowsAsync(string selector, string pattern = "")
    {
        try
        {
            await Page.WaitForFunctionAsync(
                "(selector, pattern) => [...document.querySelectorAll(selector)].some(each => new RegExp(pattern).test(each.textContent))",
                new WaitForFunctionOptions { PollingInterval = 50 }, selector, pattern);
        }
        catch (WaitTaskTimeoutException)
        {
            Assert.Fail($"No {selector} shows {pattern}.\n{string.Join('\n', faults)}\n{await Page.GetContentAsync()}");
        }
    }

    public Task<string[]> TextsAsync(string selector) =>
        Page.EvaluateFunctionAsync<string[]>("selector => [...document.querySelectorAll(selector)].map(each => each.textContent)",
            selector);

    public async Task SearchAsync(string text)
    {
        await Page.EvaluateExpressionAsync("document.getElementById('search').select()");
        await Page.TypeAsync("#search", text);
    }

    public async ValueTask DisposeAsync() => await chromium.DisposeAsync();
}
