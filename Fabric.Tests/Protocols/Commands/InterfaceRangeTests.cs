using Fabric.Protocols.Commands;

namespace Fabric.Tests.Protocols.Commands;

public sealed class InterfaceRangeTests
{
    private readonly Session session = new("sys", "interface range g1/0/1 to g1/0/2 vlan-interface 7");

    [Fact]
    public void A_line_is_set_in_each_interface()
    {
        Assert.Equal("[Fabric-if-range]", session.Type("description up").Prompt);
        Assert.Equal("[Fabric]", session.Type("quit").Prompt);
        Assert.Equal(new Session("sys", "int g1/0/1", "desc up", "int g1/0/2", "desc up", "int vlan 7", "desc up").Running,
            session.Running);
    }

    [Theory]
    [InlineData("port link-mode route", "Vlan-interface7: Only a port")]
    [InlineData("ip address 10.0.0.1 24", "overlaps")]
    [InlineData("service-instance 1", "cannot be opened")]
    [InlineData("undo ip address 10.0.0.1 24", "no such line")]
    public void A_line_that_one_refuses_is_set_in_none(string line, string reason)
    {
        var before = session.Running;
        var reply = session.Type(line);
        Assert.Contains(reason, reply.Output);
        Assert.Equal((false, "[Fabric-if-range]", before), (reply.Ok, reply.Prompt, session.Running));
    }

    [Fact]
    public void An_undo_needs_its_line_in_only_one()
    {
        foreach (var line in (string[])["int g1/0/2", "ip address 10.0.0.1 24", "int range g1/0/1 g1/0/2", "undo ip address 10.0.0.1 24"])
            Assert.True(session.Type(line).Ok, line);
        Assert.DoesNotContain("ip address", session.Running.Text);
    }

    [Fact]
    public void A_range_ends_when_someone_removes_one_of_its_interfaces()
    {
        var others = new Session("sys", "int g1/0/1").Running;
        var outcome = Shell.Run(others, new(session.Last.Reply.View, "display this"));
        Assert.Equal((true, "[Fabric]", null), (outcome.Reply.Ok, outcome.Reply.Prompt, outcome.Changed));
    }

    [Fact]
    public void A_line_of_system_view_leaves_the_range() => Assert.Equal("[R1]", session.Type("sysname R1").Prompt);
}
