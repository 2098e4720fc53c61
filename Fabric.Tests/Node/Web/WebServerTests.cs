using System.Net;
using System.Net.NetworkInformation;
using Fabric.Node.CommandLine;
using Fabric.Node.Web;
using Fabric.Tests.Support;

namespace Fabric.Tests.Node.Web;

public sealed class WebServerTests : IDisposable
{
    private readonly TemporaryFolder folder = new();
    private readonly HttpClient client = new(new HttpClientHandler { UseProxy = false });
    private readonly WebServer server;

    /// <summary>No chassis runs there, so a command that the page lets through is answered with 503.</summary>
    public WebServerTests() => server = new(new ChassisSite(folder.PathOf("state")), port: 0);

    public void Dispose()
    {
        client.Dispose();
        server.Dispose();
        folder.Dispose();
    }

    [Fact]
    public void It_listens_on_loopback_alone_and_says_so_if_its_port_is_taken()
    {
        var bound = IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners().Where(each => each.Port == server.Url.Port).ToList();
        Assert.NotEmpty(bound);
        Assert.All(bound, each => Assert.True(IPAddress.IsLoopback(each.Address), $"{each}"));

        var refusal = Assert.Throws<RefusedException>(() => new WebServer(new LabSite(""), server.Url.Port));
        Assert.Contains($"port {server.Url.Port}", refusal.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("GET", "", null, null, true)]
    [InlineData("GET", "page.css", "Host", "127.0.0.1:9000", true)]
    [InlineData("GET", "", "Host", "rebound.example", false)]
    [InlineData("GET", "", "Host", "localhost.example", false)]
    [InlineData("GET", "", "Sec-Fetch-Site", "cross-site", true)]
    [InlineData("GET", "page.css", "Sec-Fetch-Site", "cross-site", false)]
    [InlineData("POST", "", null, null, false)]
    [InlineData("GET", "drill.yml", null, null, false)]
    public async Task It_serves_only_its_own_files_to_its_own_page(string method, string path, string? header, string? value, bool isServed)
    {
        using var request = new HttpRequestMessage(new(method), new Uri(server.Url, path));
        if (header is not null) request.Headers.Add(header, value);
        using var response = await client.SendAsync(request);

        Assert.Equal(isServed, response.IsSuccessStatusCode);
        if (isServed) Assert.StartsWith(
            "default-src 'self'", response.Headers.GetValues("Content-Security-Policy").Single(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("display ipv6 multicast vpn-instance red entries ff3e:: 16 counters", HttpStatusCode.ServiceUnavailable)]
    [InlineData("explain 232.1.1.1", HttpStatusCode.ServiceUnavailable)]
    [InlineData("switchover", HttpStatusCode.Forbidden)]
    [InlineData("reset igmp group all", HttpStatusCode.Forbidden)]
    [InlineData("display current-configuration", HttpStatusCode.Forbidden)]
    [InlineData("explain 232.1.1.1\nsave", HttpStatusCode.Forbidden)]
    public async Task It_passes_on_no_command_that_changes_anything_or_shows_the_configuration(string command, HttpStatusCode status)
    {
        using var response = await client.GetAsync(new Uri(server.Url, $"api/cli?command={Uri.EscapeDataString(command)}"));
        Assert.Equal(status, response.StatusCode);
    }
}
