using System.Net;
using Fabric.Node.CommandLine;
using Fabric.Node.Hosts;
using Fabric.Protocols.Chassis;
using Fabric.Tests.Support;

namespace Fabric.Tests.Node.Hosts;

public sealed class ChassisFileTests : IDisposable
{
    private const string Mpu = "mpu-0: {address: 10.0.0.1}", Card = "line-card-1: {address: 10.0.0.2, ports: {GE1/0/1: a}}";

    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void The_example_gives_each_card_a_port_of_its_own()
    {
        var file = ChassisFile.Read(Repository.PathOf("deploy", "chassis.yml"));
        Assert.Equal([7400, 7401, 7411, 7412], file.Cards.Values.Select(card => card.Address.Port));
        Assert.Equal(Repository.PathOf("deploy", "certificates"), file.Certificates);
    }

    [Theory]
    [InlineData("mpu-2: {address: 10.0.0.3}", "expected mpu-0, mpu-1, or line-card-N")]
    [InlineData("mpu-1: {address: example.net}", "expected an IPv4 address")]
    [InlineData("mpu-1: {address: 10.3}", "expected an IPv4 address")]
    [InlineData("mpu-1: {address: 0.0.0.0}", "expected an IPv4 address")]
    [InlineData("mpu-1: {address: '10.0.0.3:70000'}", "expected a whole number from 1 to 65535")]
    [InlineData("mpu-1: {address: '10.0.0.1:7400'}", "has the address and port of mpu-0")]
    [InlineData("mpu-1: {address: 127.0.0.1}", "only one has a loopback address")]
    [InlineData("mpu-1: {address: 10.0.0.3, ports: {}}", "unknown key 'ports'")]
    [InlineData("line-card-2: {address: 10.0.0.2, ports: {}}", "needs a port")]
    [InlineData("line-card-2: {address: 10.0.0.2, ports: {GE1/0/2: b}}", "expected a port of line-card-2")]
    [InlineData("line-card-2: {address: 10.0.0.2, ports: {GE2/0/1: b, GE2/0/2: b}}", "given twice")]
    [InlineData("line-card-2: {address: 10.0.0.2, ports: {GE2/0/1: a}}", "has 'a' of line-card-1")]
    [InlineData("line-card-2: {address: 10.0.0.3, ports: {GE2/0/1: b}}", "so both need 'fabric'")]
    [InlineData("line-card-2: {address: 10.0.0.2, fabric: 10.0.0.2, ports: {GE2/0/1: b}}", "shares a host with line-card-1")]
    [InlineData("line-card-2: {address: 10.0.0.3, fabric: '2001:db8::1', ports: {GE2/0/1: b}}", "expected an IPv4 address")]
    [InlineData("line-card-2: {address: 10.0.0.3, fabric: 10.0.0.3, ports: {GE2/0/1: b, XGE2/0/65: c}}", "differ modulo 64")]
    [InlineData("line-card-64: {address: 10.0.0.3, fabric: 10.0.0.3, ports: {GE64/0/1: b}}", "slots go up to 63")]
    public void A_wrong_card_is_refused_with_its_line(string card, string cause)
    {
        var refusal = Assert.Throws<RefusedException>(() => Write(Mpu, Card, card));
        Assert.Contains("chassis.yml:5: ", refusal.Message);
        Assert.Contains(cause, refusal.Message);
    }

    [Fact]
    public void A_card_trusts_only_its_own_authority_and_the_cards_of_its_file()
    {
        var (mpu, card) = (CardId.Mpu(0), CardId.LineCard(1));
        var file = Write(Mpu, Card);
        Assert.Contains("fabric certificates --chassis", Assert.Throws<RefusedException>(() => new Credentials(file, mpu)).Message);
        var (foreign, old) = (file with { Certificates = folder.PathOf("foreign") }, file with { Certificates = folder.PathOf("old") });
        Assert.Equal(4, Authority.Issue(file, DateTimeOffset.UtcNow).Count);
        Assert.Empty(Authority.Issue(file, DateTimeOffset.UtcNow));
        Authority.Issue(foreign, DateTimeOffset.UtcNow);
        Authority.Issue(old, DateTimeOffset.UtcNow.AddYears(-11));

        var own = new Credentials(file, mpu);
        Assert.Null(own.WhyNot(new Credentials(file, card).Own, [mpu, card]));
        Assert.Contains("is for line-card-1", own.WhyNot(new Credentials(file, card).Own, [mpu]));
        Assert.Contains("not from this chassis", own.WhyNot(new Credentials(foreign, card).Own, [mpu, card]));
        Assert.Contains("has expired", Assert.Throws<RefusedException>(() => new Credentials(old, mpu)).Message);

        File.Copy(Authority.PathOf(file, card), Authority.PathOf(file, mpu), overwrite: true);
        Assert.Contains("is for line-card-1", Assert.Throws<RefusedException>(() => new Credentials(file, mpu)).Message);
        File.WriteAllText(Authority.PathOf(file, mpu), "-----BEGIN CERTIFICATE-----");
        Assert.Contains("is not a certificate", Assert.Throws<RefusedException>(() => new Credentials(file, mpu)).Message);
    }

    [Fact]
    public void A_running_card_takes_only_a_file_that_is_steady_and_sound()
    {
        var file = Write(Mpu, Card);
        Authority.Issue(file, DateTimeOffset.UtcNow);
        var roster = new Roster(file, CardId.LineCard(1));
        Write(Mpu);
        Assert.False(roster.Refresh());
        Write(Mpu, Card, "mpu-1: {address: 10.0.0.3}");
        Assert.False(roster.Refresh());
        Assert.True(roster.Refresh());

        Write(Mpu, Card.Replace("10.0.0.2", "10.0.0.9"));
        Assert.False(roster.Refresh());
        Assert.Contains("takes a restart", Assert.Throws<RefusedException>(() => roster.Refresh()).Message);
        Assert.Equal(IPEndPoint.Parse("10.0.0.3:7401"), roster.File.Cards[CardId.Mpu(1)].Address);
    }

    private ChassisFile Write(params string[] cards)
    {
        File.WriteAllText(folder.PathOf("chassis.yml"), string.Join("\n  ", ["name: edge\ncards:", .. cards]));
        return ChassisFile.Read(folder.PathOf("chassis.yml"));
    }
}
