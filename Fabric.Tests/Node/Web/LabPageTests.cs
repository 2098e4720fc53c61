using Fabric.Node.Labs;
using Fabric.Node.Labs.Files;
using Fabric.Node.Labs.Recordings;
using Fabric.Node.Web;
using Fabric.Protocols.Commands;
using Fabric.Tests.Node.Chassis;
using Fabric.Tests.Node.Labs;
using Fabric.Tests.Support;

namespace Fabric.Tests.Node.Web;

[Collection(ChassisRig.Collection)]
public class LabPageTests
{
    private const string Markup = "<img src=x onerror=alert(1)>";

    private static readonly string[] Steps =
    [
        "send: { host: S, group: 232.1.1.1, rate: 20 }", "send: { host: S, group: 232.1.1.2, rate: 4 }", "wait: 5s",
        "join: { host: A, group: 232.1.1.1, sources: [10.0.1.2] }", "wait: 5s",
        $"configure: {{ device: R, lines: [interface g1/0/1, 'description {Markup}'] }}", "kill: { device: R, card: standby-mpu }",
        "link: { end: S, state: cut }", "flowing: { host: A, group: 232.1.1.1, within: 3s }", "wait: 1s",
    ];

    [NeedsFact(Needs.Chromium)]
    public async Task A_user_sees_why_a_lab_failed_and_slides_back_to_when_the_tree_grew()
    {
        var recording = Record(TestLab.Plan($"name: {Markup}\n{TestLab.Router}", Steps));
        using var server = new WebServer(new LabSite(DisplayJson.Of(recording)), port: 0);
        await using var browser = await Browser.OpenAsync(server.Url);

        await browser.ShowsAsync("#result", "^step 9 failed$");
        await browser.ShowsAsync("#failure pre", "The cause is at R: cable");
        await browser.ShowsAsync("[data-wire='S R'].broken .rate", "^cut$");
        await browser.ShowsAsync("[data-wire='A R'].joined");
        await browser.ShowsAsync("[data-node=R].hurt .note", "MPU . down");
        Assert.Equal([Markup], await browser.TextsAsync("#name"));
        Assert.Contains(Markup, (await browser.TextsAsync("#steps .text"))[5], StringComparison.Ordinal);

        await browser.Page.ClickAsync("#steps li:nth-child(5) button");
        await browser.Page.ClickAsync("[data-node=R]");
        Assert.Equal(["20", "20"], await RatesAsync(browser));
        Assert.Equal(["(10.0.1.2, 232.1.1.1)", "pim-ssm", "GE1/0/1", "–", "GE2/0/1"], await browser.TextsAsync("#details td"));

        await browser.Page.SelectAsync("#group", "232.1.1.2");
        Assert.Equal(["4"], await RatesAsync(browser));

        await browser.Page.SelectAsync("#group", "232.1.1.1");
        await browser.Page.FocusAsync("#time");
        await browser.Page.Keyboard.PressAsync("Home");
        Assert.Empty(await browser.TextsAsync("#map .data"));
        await browser.Page.Keyboard.PressAsync("ArrowRight");
        await browser.ShowsAsync("[data-wire='S R'].data");
        Assert.Empty(await browser.TextsAsync("[data-wire='A R'].data"));

        await browser.Page.ClickAsync("#play");
        await browser.ShowsAsync("[data-node=A] .note", "receives|joined");
        Assert.Empty(browser.Faults);
    }

    [Theory]
    [InlineData("pim-switchover.yml")]
    [InlineData("repeated-kills.yml")]
    [InlineData("partition.yml")]
    public void Recording_a_run_changes_no_frame_of_it(string file)
    {
        using var folder = new TemporaryFolder();
        var plan = LabPlan.Of(LabFile.Load(Repository.PathOf("deploy", "labs", file)));
        LabRunner.Run(plan, new(CaptureDirectory: folder.PathOf("plain")), default);
        Assert.Null(Record(plan, folder.PathOf("recorded")).Failure);

        var captures = Directory.GetFiles(folder.PathOf("plain"));
        Assert.NotEmpty(captures);
        Assert.All(captures, plain =>
            Assert.Equal(File.ReadAllBytes(plain), File.ReadAllBytes(Path.Combine(folder.PathOf("recorded"), Path.GetFileName(plain)))));
    }

    [Theory]
    [InlineData("broken/mtu.yml")]
    [InlineData("broken/mvpn-core.yml")]
    public void A_stream_is_seen_on_the_cables_that_its_tunnel_crosses(string file)
    {
        var group = Record(LabPlan.Of(LabFile.Load(Repository.PathOf("deploy", "labs", file)))).Groups[0];
        Assert.Contains(group.Sent["1.0"], moment => moment.Value.Data == 10);
    }

    [Fact]
    public void Of_very_many_groups_those_with_traffic_are_recorded()
    {
        var recording = Record(TestLab.Plan(TestLab.Router,
            "join: { host: A, group: 232.1.0.0, count: 2000, sources: [10.0.1.2] }", "send: { host: S, group: 232.1.7.0 }", "wait: 3s"));

        Assert.Equal((LabRecorder.MaxGroups, true), (recording.Groups.Count, recording.HasMoreGroups));
        Assert.Equal(Address.Parse("232.1.7.0"), recording.Groups[0].Group);
        Assert.NotEmpty(recording.Groups[0].Entries["R"][^1].Value);
    }

    /// <summary>Without the messages that may be named beside them.</summary>
    private static async Task<string[]> RatesAsync(Browser browser) =>
        [.. (await browser.TextsAsync("#map .data .rate")).Select(text => text.Split(' ')[0])];

    private static Recording Record(LabPlan plan, string captures = null)
    {
        Recording recording = null;
        LabRunner.Run(plan, new(CaptureDirectory: captures) { OnRecorded = made => recording = made }, default);
        return recording;
    }
}
