using Fabric.Tests.Protocols.Commands;

namespace Fabric.Tests.Protocols.Forwarding;

public sealed class ForwardingCommandTests
{
    [Theory]
    [InlineData("sys", "ipv6 multicast cpu-forwarding max-copy-count 0", "from 1 to 8192")]
    [InlineData("sys", "ipv6 multicast cpu-forwarding max-copy-count 8193", "from 1 to 8192")]
    [InlineData("sys", "ip rpf-route-static 20.0.0.0 8 10.0.1.2 preference 256", "from 1 to 255")]
    [InlineData("sys;int loop0", "ipv6 multicast boundary scope 2", "from 3 to 15")]
    [InlineData("sys;multicast routing", "load-splitting ecmp", "'^' position")]
    [InlineData("", "display multicast forwarding event slot 128", "from 0 to 127")]
    [InlineData("", "reset multicast routing-table 225.0.0.0 mask 33", "from 0 to 32")]
    [InlineData("", "reset ipv6 multicast forwarding-table ff1e:: 129", "from 0 to 128")]
    [InlineData("", "reset multicast routing-table", "Incomplete command")]
    public void A_bad_line_is_refused_with_what_would_fit(string way, string line, string reason)
    {
        var session = new Session(way.Split(';'));
        var reply = session.Type(line);
        Assert.False(reply.Ok);
        Assert.Contains(reason, reply.Output);
        Assert.Empty(session.Last.Events);
    }
}
