using Fabric.Protocols.Commands;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Routing;

namespace Fabric.Tests.Protocols.Commands;

public sealed class ConfigurationTests
{
    private static readonly InterfaceName Port = InterfaceName.Parse("GigabitEthernet1/0/1");

    [Fact]
    public void The_saved_form_is_canonical_whatever_was_typed()
    {
        var session = new Session(
            "sys", "ip route 10.9.1.1 255.255.0.0 10.0.1.2 pre 5", "ipv6 route-s :: 0 null 0", "int g 1/0/1", "IGMP ver 3", "igmp en",
            "ip add 10.0.2.1 24 sub", "ip add 10.0.1.1 24", "ipv6 add 2001:db8::1 64", "pim ipv6 sm", "igmp timer query 20",
            "desc to  \"R2\" # 100%", "pim non", "pim ipv6", "timer h 5", "multicast routing-enable", "sysname R1");

        const string Expected = """
            #
             version 7.1
            #
             sysname R1
            #
            multicast routing
            #
            interface GigabitEthernet1/0/1
             port link-mode route
             description to  "R2" # 100%
             ip address 10.0.1.1 255.255.255.0
             ip address 10.0.2.1 255.255.255.0 sub
             ipv6 address 2001:DB8::1/64
             ipv6 pim sm
             igmp enable
             igmp version 3
             igmp query-interval 20
            #
             pim non-stop-routing
            #
            ipv6 pim
             timer hello 5
            #
             ip route-static 10.9.0.0 16 10.0.1.2 preference 5
            #
             ipv6 route-static :: 0 NULL0
            #
            return

            """;
        Assert.Equal(Expected, session.Running.Text);
        Assert.Equal(session.Running, ConfigurationFile.Read(Expected).Configuration);
        Assert.Equal([Prefix.Parse("10.0.1.1/24"), Prefix.Parse("10.0.2.1/24"), Prefix.Parse("2001:db8::1/64")],
            session.Settings.Interfaces[Port].Addresses.ToArray());
        Assert.Equal(MembershipVersion.V3, session.Settings.MembershipOn(Port, Family.IPv4).Version);
        Assert.Equal(new StaticRoute(Prefix.Parse("10.9.0.0/16"), default, Address.Parse("10.0.1.2"), 5),
            Assert.Single(session.Settings.Routing.IPv4.StaticRoutes));
    }
}
