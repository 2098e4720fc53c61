using System.Text;
using Fabric.Node.Labs;
using Fabric.Node.Labs.Files;
using Fabric.Tests.Support;

namespace Fabric.Tests.Node.Labs.Files;

public class LabFileTests
{
    private const string Network = """
        devices:
          R: { config: multicast routing }
        hosts:
          H: { address: 10.0.0.2/24 }
        links: [[R:g1/0/1, H]]
        """;

    [Theory]
    [InlineData("jion: { host: H }", "unknown step 'jion'")]
    [InlineData("mark", "expected one step")]
    [InlineData("join: { host: H, group: 239.1.1.1, source: 10.0.0.1 }", "unknown key 'source'")]
    [InlineData("join: { host: H }", "'group' is missing")]
    [InlineData("join: { host: X, group: 239.1.1.1 }", "unknown host 'X'; the lab has H")]
    [InlineData("join: { host: H, group: 10.1.1.1 }", "expected a multicast address, found '10.1.1.1'")]
    [InlineData("join: { host: H, group: 'ff1e::1' }", "H has no IPv6 address")]
    [InlineData("join: { host: H, group: 239.1.1.1, sources: ['2001:db8::1'] }", "expected an IPv4 address")]
    [InlineData("join: { host: H, group: 239.1.1.1, sources: [10.0.0.1], exclude: [] }", "not both")]
    [InlineData("join: { host: H, group: 239.255.255.255, count: 2 }", "past the last multicast address")]
    [InlineData("join: { host: H, host: H }", "'host' is given twice")]
    [InlineData("send: { host: H, group: 239.1.1.1, rate: 0 }", "expected a number from 0.01")]
    [InlineData("send: { host: H, group: 239.1.1.1, size: 1473 }", "from 8 to 1472")]
    [InlineData("wait: 10", "expected a duration")]
    [InlineData("wait: -1s", "expected a duration")]
    [InlineData("wait: 99999999999999999999m", "expected a duration")]
    [InlineData("inject: { host: H, frame: 0100zz }", "expected an Ethernet frame")]
    [InlineData("link: { end: 'R:g1/0/2', state: down }", "R:GigabitEthernet1/0/2 is in no link")]
    [InlineData("link: { end: R, state: down }", "expected a port")]
    [InlineData("link: { end: H, state: off }", "expected one of up, down, cut")]
    [InlineData("kill: { device: R, card: mpu }", "expected active-mpu")]
    [InlineData("kill: { device: R, card: standby-mpu }", "R is not redundant")]
    [InlineData("kill: { device: R, card: slot 3 }", "R has no line card in slot 3")]
    [InlineData("thaw: { device: R, card: active-mpu }", "no earlier freeze")]
    [InlineData("display: { device: R, command: display version }", "needs 'shows' or 'lacks'")]
    [InlineData("display: { device: R, command: display version, lacks: ['...'] }", "expected a line to look for")]
    [InlineData("intact: { host: H, group: 239.1.1.1 }", "'from' is missing")]
    [InlineData("wire: { end: H, message: data }", "needs 'min' or 'max'")]
    [InlineData("wire: { end: H, message: data, min: 2, max: 1 }", "'min' is above 'max'")]
    [InlineData("wire: { end: H, message: hello, min: 1 }", "pim-hello, pim-join")]
    [InlineData("wire: { end: H, message: pim-hello, group: 239.1.1.1, max: 0 }", "a pim-hello names no group")]
    public void A_wrong_step_is_named_with_its_line(string step, string cause) =>
        AssertRefused($"{Network}\nsteps:\n  - mark:\n  - {step}", 8, cause);

    [Theory]
    [InlineData("", 1, "the file is empty")]
    [InlineData("- 1", 1, "expected a mapping")]
    [InlineData("name: a\nstep: []", 2, "unknown key 'step'")]
    [InlineData("name: a\n---\nname: b", 2, "one lab")]
    [InlineData("name: a\nhosts: 'b", 2, "not valid YAML")]
    [InlineData("name: a\ndevices:\n\tA: {}", 3, "indent with spaces")]
    [InlineData("name: a\nlinks: *none", 2, "no anchor")]
    [InlineData("devices:\n  'a b': {}", 2, "expected a name")]
    [InlineData("devices: { A: {} }\nhosts: { A: { address: 10.0.0.1/8 } }", 2, "both a device and a host")]
    [InlineData("hosts:\n  H: { address: 10.0.0.1 }", 2, "with its prefix length")]
    [InlineData("hosts:\n  H: { address: 10.0.0.1/24, gateway: 10.0.1.1 }", 2, "one of the host's subnets")]
    [InlineData("hosts:\n  H: { address: 10.0.0.1/24, mld-version: 3 }", 2, "one of 1, 2")]
    [InlineData("devices: { A: {} }\nlinks:\n  - [A:g1/0/1]", 3, "two ends")]
    [InlineData("devices: { A: {} }\nlinks:\n  - [A:g1/0/1, A:g1/0/2]\n  - [A:g1/0/3, A:GE1/0/1]", 4, "already has a link")]
    [InlineData("devices:\n  A:\n    config: |\n      multicast routing\n      #\n      interface g1/0/1\n       pim smm", 7, "A: ")]
    [InlineData("devices: { A: {} }\nigp:\n  - members: [A, B]", 3, "unknown device 'B'")]
    [InlineData("devices: { A: {} }\nigp:\n  - members: [A]\n    except: [A:g1/0/9]", 4, "A has no interface GigabitEthernet1/0/9")]
    [InlineData("devices: { A: {} }\nigp:\n  - members: ['A:vpn-instance red']", 3, "A has no VPN instance red")]
    public void A_wrong_network_is_named_with_its_line(string text, int line, string cause) => AssertRefused(text, line, cause);

    [Fact]
    public void An_alias_stands_for_its_anchor()
    {
        var lab = LabFile.Read("test.yml", $"{Network}\nsteps:\n  - join: &it {{ host: H, group: 239.1.1.1 }}\n  - leave: *it");

        Assert.Equal("leave: {host: H, group: 239.1.1.1}", lab.Steps[1].Text);
    }

    [Theory]
    [InlineData("utf-8", "\n")]
    [InlineData("utf-8", "\r\n")]
    [InlineData("utf-16", "\r\n")]
    [InlineData("utf-16BE", "\n")]
    public void A_lab_reads_alike_however_an_editor_saved_it(string encoding, string lineEnd)
    {
        using var folder = new TemporaryFolder();
        var text = $"name: Zürich\n{Network}\nsteps:\n  - mark: null\n  - wait: 1s".ReplaceLineEndings(lineEnd);
        File.WriteAllText(folder.PathOf("lab.yml"), text, Encoding.GetEncoding(encoding));

        var lab = LabFile.Load(folder.PathOf("lab.yml"));

        Assert.Equal(("Zürich", 9, "wait: 1s"), (lab.Name, lab.Steps[1].Line, lab.Steps[1].Text));
    }

    [Fact]
    public void Input_past_a_limit_is_refused()
    {
        var doubling = string.Concat(Enumerable.Range(0, 40).Select(level => $", &a{level + 1} [*a{level}, *a{level}]"));
        AssertRefused($"steps: [&a0 x{doubling}]", 1, "more than 200000 values");
        AssertRefused($"steps: [&a x{string.Concat(Enumerable.Repeat(", *a", 1001))}]", 1, "more than 1000 aliases");
        AssertRefused($"steps: {new string('[', 100_000)}", 1, "nested more than 16 deep");

        using var folder = new TemporaryFolder();
        File.WriteAllText(folder.PathOf("big.yml"), new string('#', LabFile.MaxBytes + 1));
        Assert.EndsWith("larger than 16 MiB", Assert.Throws<LabException>(() => LabFile.Load(folder.PathOf("big.yml"))).Message);
    }

    [Fact]
    public void A_mangled_lab_is_read_or_refused_and_never_crashes_the_reader()
    {
        const string Marks = "[]{}:,-&*!|>'\"\\#%@? \n\t\0x9";
        var text = $"{Network}\nigp: [{{ members: [R], cost: {{ 'R:g1/0/1': 2 }} }}]\n"
            + $"steps:\n  - join: {{ host: H, group: \"239.1.1.1\" }}\n  - wait: 1s";
        var random = new Random(7);
        for (var round = 0; round < 3000; round++)
        {
            var mangled = text.ToCharArray();
            for (var i = random.Next(1, 4); i > 0; i--) mangled[random.Next(mangled.Length)] = Marks[random.Next(Marks.Length)];
            var error = Record.Exception(() => LabPlan.Of(LabFile.Read("test.yml", new(mangled))));
            Assert.True(error is null or LabException, $"{new string(mangled)}\n{error}");
        }
    }

    private static void AssertRefused(string text, int line, string cause)
    {
        var message = Assert.Throws<LabException>(() => LabPlan.Of(LabFile.Read("test.yml", text))).Message;
        Assert.StartsWith($"test.yml:{line}: ", message);
        Assert.Contains(cause, message);
    }
}
