using System.Text.RegularExpressions;
using Fabric.Dataplane.Memory;
using Fabric.Node.Chassis;
using Fabric.Protocols.Chassis;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Pim.Wire;
using Fabric.Tests.Node.Chassis;
using Fabric.Tests.Support;
using Frames = Fabric.Tests.Dataplane.Frames;

namespace Fabric.Tests.Node.Web;

[Collection(ChassisRig.Collection)]
public sealed class ChassisPageTests : IDisposable
{
    private const string Name = "<img/src=x/onerror=alert(1)>", Vpn = "<b>red</b>";

    private readonly ChassisRig rig = new();

    public void Dispose() => rig.Dispose();

    [NeedsFact(Needs.Chromium)]
    public async Task A_user_finds_an_entry_sees_its_rate_has_it_explained_and_watches_a_switchover()
    {
        var url = Regex.Match(Start().Output, "http://[^ \n]+").Value;
        using var uplink = new SocketWire(rig.Directory.PathOf("wires"), 1);
        using var downlink = new SocketWire(rig.Directory.PathOf("wires"), 2);
        var hello = IpFrame.Write(new Hello(TimeSpan.FromHours(1)).From(Address.Parse("192.0.2.2")), Frames.HostMac);
        using var stream = new Timer(_ => uplink.Send(Frames.Data(Frames.Channel("192.0.2.10", "232.1.1.7"))), null, 0, 20);
        using var hellos = new Timer(_ => uplink.Send(hello), null, 0, 1000);
        await using var browser = await Browser.OpenAsync(new(url));

        await browser.ShowsAsync("#health", "all cards at work");
        await browser.ShowsAsync("#found", "^1 to 50 of 120$");
        await browser.ShowsAsync("#neighbors td", @"^192\.0\.2\.2$");
        await browser.ShowsAsync("#name", $"^{Regex.Escape(Name)}$");
        Assert.Equal(["Public network", $"VPN {Vpn}"], await browser.TextsAsync("#instance option"));

        await browser.Page.ClickAsync("#next");
        await browser.ShowsAsync("#found", "^51 to 100 of 120$");
        Assert.Equal("232.1.1.50", (await browser.TextsAsync("#entries td"))[0]);

        await browser.SearchAsync("<i>what</i>");
        await browser.ShowsAsync("#found", "^Search for a group");
        await browser.SearchAsync("232.1.1.0/29 192.0 ge1/0/2");
        await browser.ShowsAsync("#found", "^1 to 8 of 8 found among 120$");
        await browser.ShowsAsync("[data-question^='232.1.1.7 '] .good", "bit/s");
        await browser.ShowsAsync("[data-question^='232.1.1.6 '] .number", "^0 bit/s$");

        await browser.SearchAsync("(192.0.2.10, 232.1.1.6)\n");
        await browser.ShowsAsync("#verdicts", "does not leave by GE1/0/2.*The source is silent");

        var active = rig.Cards.Single(card => card.State is CardState.Active);
        ChassisRig.Send(active, Signal.Kill);
        await browser.ShowsAsync(".card.active", $"^MPU {1 - active.Card.Slot}");
        await browser.SearchAsync("232.1.1.7\n");
        await browser.ShowsAsync("#verdicts h3.good", @"232\.1\.1\.7\) leaves by GE1/0/2");
        await browser.ShowsAsync("#entries:not(.stale) [data-question^='232.1.1.7 '] .good", "bit/s");

        await browser.Page.SelectAsync("#instance", Vpn);
        await browser.ShowsAsync("#found", "^There are no IPv4 entries");
        Assert.Empty(browser.Faults);
    }

    private FabricProcess Start()
    {
        var ports = Enumerable.Range(1, 2).ToDictionary(port => InterfaceName.Parse($"GE1/0/{port}"), port => $"{port}");
        var directory = StateDirectory.FindOrCreate(rig.State, new(IsRedundant: true, ports, ForwarderKind.Memory));
        Directory.CreateDirectory(directory.PathOf("wires"));
        directory.SetStartup($"""
            sysname {Name}
            ip vpn-instance {Vpn}
            #
            multicast routing
            igmp non-stop-routing
            pim non-stop-routing
            interface GigabitEthernet1/0/1
             ip address 192.0.2.1 24
             pim sm
            interface GigabitEthernet1/0/2
             ip address 198.51.100.1 24
             igmp enable
            {string.Join('\n', Enumerable.Range(0, 120).Select(last => $" igmp static-group 232.1.1.{last} source 192.0.2.10"))}
            """);
        return rig.Run("--redundant", "--web", "0");
    }
}
