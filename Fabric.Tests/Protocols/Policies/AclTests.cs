using Fabric.Protocols.Commands;
using Fabric.Tests.Protocols.Commands;

namespace Fabric.Tests.Protocols.Policies;

/// <summary>Lines are set apart by semicolons.</summary>
public sealed class AclTests
{
    private const string Pair = "acl advanced 3000;rule deny ip source 10.0.0.1 0 destination 225.1.1.0 0.0.0.3;rule permit ip";

    [Theory]
    [InlineData("acl basic 2000", "10.0.0.1", false)]
    [InlineData("acl basic 2000;rule permit", "10.0.0.1", true)]
    [InlineData("acl number 2000;rule permit source any", "10.0.0.1", true)]
    [InlineData("acl basic 2000;rule permit source 10.0.0.1 0", "10.0.0.2", false)]
    [InlineData("acl basic 2000;rule permit source 10.0.0.77 0.0.0.255", "10.0.0.2", true)]
    [InlineData("acl basic 2000;rule permit source 10.0.0.1 0.255.0.254", "10.7.0.3", true)]
    [InlineData("acl basic 2000;rule permit source 10.0.0.1 0.255.0.254", "10.7.0.4", false)]
    [InlineData("acl basic 2000;rule deny source 10.0.0.1 0;rule permit", "10.0.0.1", false)]
    [InlineData("acl basic 2000;rule 100 deny;rule 20 permit", "10.0.0.1", true)]
    [InlineData("acl basic 2000;rule 5 permit;rule 5 deny", "10.0.0.1", false)]
    [InlineData("acl basic 2000;rule deny;rule permit;undo rule 0", "10.0.0.1", true)]
    [InlineData("acl basic 2000;rule permit;undo acl basic 2000", "10.0.0.1", false)]
    [InlineData("acl basic 2000;rule permit", "ff3e::1", false)]
    [InlineData("acl ipv6 basic 2000;rule permit source ff3e:: 64", "ff3e::1", true)]
    [InlineData("acl ipv6 number 2000;rule permit source ff3e::/64", "ff3e:0:0:1::1", false)]
    [InlineData("acl ipv6 basic 2000;rule permit source :: 0", "ff3e::1", true)]
    [InlineData(Pair, "10.0.0.1 225.1.1.3", false)]
    [InlineData(Pair, "10.0.0.1 225.1.1.4", true)]
    [InlineData(Pair, "10.0.0.2 225.1.1.3", true)]
    [InlineData("acl ipv6 number 3000;rule permit ipv6 destination ff1e:: 16 source any", "2001:db8::1 ff1e::1", true)]
    [InlineData("acl ipv6 advanced 3000;rule permit ipv6 destination ff1e:: 16", "2001:db8::1 ff2e::1", false)]
    public void The_lowest_rule_that_matches_decides(string lines, string addresses, bool permits)
    {
        var asked = addresses.Split(' ').Select(Address.Parse).ToList();
        Assert.Equal(permits, Typed(lines).Settings.Permits(asked is [_] ? 2000 : 3000, asked[0], asked is [_, var group] ? group : null));
    }

    [Theory]
    [InlineData("rule deny source 1.1.1.1 0.0.0.0;rule permit", "rule 0 deny source 1.1.1.1 0;rule 5 permit")]
    [InlineData("rule 28 deny source 1.1.1.9 0.0.0.255;rule permit", "rule 28 deny source 1.1.1.0 0.0.0.255;rule 30 permit")]
    [InlineData("rule 7 permit;rule permit source any", "rule 7 permit")]
    public void A_rule_without_a_number_gets_the_next_multiple_of_five(string typed, string saved)
    {
        var session = Typed($"acl number 2000;{typed}");
        var rules = $" {saved.Replace(";", "\n ", StringComparison.Ordinal)}\n";
        Assert.Contains($"acl basic 2000\n{rules}#", session.Running.Text);
        Assert.EndsWith($"ACL's step is 5\n{rules}\n", session.Type("display acl 2000").Output);
    }

    [Theory]
    [InlineData("rule permit source 10.0.0.0 24", "Wrong parameter")]
    [InlineData("rule permit source 10.0.0.0", "Incomplete")]
    [InlineData("rule permit destination 10.0.0.0 0", "Unrecognized")]
    [InlineData("rule permit", "from 0 to 65534")]
    [InlineData("undo rule 5", "no such line")]
    public void A_bad_rule_is_refused(string line, string reason) =>
        Assert.Contains(reason, Typed("acl basic 2000;rule 65530 deny").Type(line).Output);

    [Fact]
    public void An_ACL_holds_1024_rules()
    {
        var rules = Enumerable.Range(0, 1025).Select(n => $"rule permit source 10.0.{n / 256}.{n % 256} 0");
        var error = Assert.Single(Read($"acl basic 2000;{string.Join(';', rules)}").Errors);
        Assert.Equal(1026, error.Line);
        Assert.Contains("at most 1024", error.Message);
    }

    [Theory]
    [InlineData("acl advanced 3000; rule 0 deny tcp destination-port eq 22; rule 5 permit ip", 2)]
    [InlineData("acl advanced 3000; rule 0 permit ip; rule 5 deny 47", 3)]
    [InlineData("acl number 3000; rule 0 deny ip source 1.1.1.1 0 time-range night; rule 5 permit ip", 2)]
    [InlineData("acl number 3000; rule 0 deny ip vpn-instance a; rule 5 permit ip", 2)]
    [InlineData("acl number 3000; step 10; rule permit ip", 2)]
    [InlineData("acl number 3000 match-order auto; rule 0 permit ip; rule 5 deny ip source 1.1.1.1 0", 1)]
    public void An_ACL_that_multicast_cannot_read_is_skipped_whole_and_may_not_be_a_policy(string acl, int cause)
    {
        var file = Read(acl);
        Assert.Empty(file.Errors);
        Assert.Equal([1, 2, 3], file.Skipped.Select(line => line.Line));
        Assert.Equal(Configuration.Empty, file.Configuration);

        Assert.Empty(Read($"{acl};ipv6 pim;source-policy 3000").Errors);
        var error = Assert.Single(Read($"{acl};pim;source-policy 3000").Errors);
        Assert.Equal(cause, error.Line);
        Assert.Contains("ACL 3000, which 'source-policy 3000' uses", error.Message);
    }

    [Theory]
    [InlineData("acl mac 4000; rule 5 permit")]
    [InlineData("acl number 4000; rule 5 permit")]
    [InlineData("acl basic name other; rule 5 permit")]
    [InlineData(" description mine; rule 0 comment only this")]
    public void What_follows_an_ACL_is_not_taken_for_its_rules(string rest)
    {
        const string First = "acl basic 2000; rule 0 permit source 1.1.1.1 0";
        var file = Read($"{First};{rest}");
        Assert.Equal([3, 4], file.Skipped.Select(line => line.Line));
        Assert.Equal(Typed(First).Running, file.Configuration);
    }

    private static Session Typed(string lines) => new(["sys", .. lines.Split(';')]);

    private static ConfigurationFile Read(string lines) => ConfigurationFile.Read(lines.Replace(';', '\n'));
}
