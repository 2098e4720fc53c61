using Fabric.Protocols.Chassis;
using Fabric.Protocols.Commands;
using Fabric.Protocols.Logins;
using Fabric.Tests.Protocols.Commands;

namespace Fabric.Tests.Protocols.Logins;

public sealed class LoginTests
{
    private readonly Session session = new("sys", "ssh server enable", "local-user ada", "service-type ssh");

    [Fact]
    public void A_password_is_kept_only_as_a_salted_hash()
    {
        Assert.False(session.Settings.Logins.IsServing);
        session.Type("password simple open-sesame");
        var (saved, hash) = (session.Running.Text, session.Settings.Logins.PasswordOf("ada"));
        Assert.DoesNotContain("open-sesame", saved);
        Assert.Equal((true, false, true), (hash.Fits("open-sesame"), hash.Fits("Open-sesame"), session.Settings.Logins.IsServing));
        Assert.NotEqual(PasswordHash.Of("open-sesame"), hash);
        Assert.Equal(hash, ConfigurationFile.Read(saved).Configuration.Settings.Logins.PasswordOf("ada"));

        session.Type("ssh user ada service-type stelnet authentication-type publickey");
        Assert.Null(session.Settings.Logins.PasswordOf("ada"));
    }

    [Theory]
    [InlineData("ssh-rsa", "ssh-ed25519", 32, "not a key of type ssh-rsa")]
    [InlineData("ssh-ed25519", "ssh-ed25519", 31, "damaged")]
    [InlineData("ssh-rsa", "ssh-rsa", 129, "2048 bits")]
    public void A_key_that_is_wrong_or_weak_is_refused(string typed, string type, int bytes, string reason)
    {
        byte[] name = [.. type.Select(letter => (byte)letter)];
        var blob = type is "ssh-rsa" ? PublicKeys.Blob(name, [1, 0, 1], new byte[bytes]) : PublicKeys.Blob(name, new byte[bytes]);
        Assert.Contains(reason, session.Type($"authorized-key {typed} {Convert.ToBase64String(blob)} ada@desk").Output);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Nothing_that_an_operator_types_changes_anything(int seed)
    {
        var (typist, running, accepted) = (new Typist(seed), session.Running, 0);
        foreach (var command in Grammar.Commands)
        {
            var request = new ShellRequest("system", typist.LineOf(command)) { Login = new("ada", "::1"), File = "sysname Mine" };
            foreach (var outcome in Enum.GetValues<ShellMode>().Select(mode => Shell.Run(running, request with { Mode = mode })))
            {
                Assert.True(
                    outcome is { Changed: null, Save: false, Switchover: false, Events: [], Act: null, Reply.File: null }
                        and { Errand: null or Fabric.Protocols.Ping.PingCommand } && outcome.VpnEvents.All(each => each.Events is []),
                    request.Text);
                accepted += outcome.Display is null ? 0 : 1;
            }
        }

        Assert.InRange(accepted, 100, int.MaxValue);
    }

    [Theory]
    [InlineData("display current-configuration")]
    [InlineData("display current-configuration | include cipher|password")]
    [InlineData("display saved-configuration")]
    [InlineData("display current-configuration configuration msdp")]
    [InlineData("display current-configuration diff")]
    public void An_operator_sees_no_cipher(string display)
    {
        foreach (var line in (string[])["msdp", "peer 10.0.0.2 connect-interface loop0", "peer 10.0.0.2 password simple x"])
            session.Type(line);
        if (display.Contains("saved")) session.Facts.Put(new SavedConfigurationFact(session.Running.Text));
        Assert.Contains("$c$", session.Type(display).Output);
        session.Login = new("ada", "::1");
        Assert.Contains("password ******", session.Type(display).Output);
        Assert.DoesNotContain("$c$", session.Type(display).Output + session.Type(display, json: true).Output);
    }

    [Fact]
    public void A_change_of_role_holds_at_once_and_a_removed_user_is_put_out()
    {
        session.Type("authorization-attribute user-role network-admin");
        session.Login = new("ada", "::1");
        Assert.True(session.Type("undo authorization-attribute user-role network-admin").Ok);
        Assert.Equal(" % Permission denied.\n", session.Type("authorization-attribute user-role network-admin").Output);
        session.Login = new("grace", "::1");
        Assert.True(session.Type("display version") is { Ok: false, EndsSession: true });
    }
}
