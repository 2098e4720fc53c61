using System.Collections.Immutable;
using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Logins;

internal static class LoginCommands
{
    private const int MaxUsers = 256, MaxKeys = 16;
    private const string Role = "authorization-attribute user-role";

    private static readonly View UserView = new("local user", opener => $"luser-manage-{NameIn(opener)}");

    private static readonly Scope<LoginSettings> Logins =
        Scope.System().Part<LoginSettings>((router, _, change) => router with { Logins = change(router.Logins) });

    public static IEnumerable<Declaration> All => [.. Server(), .. Users(), Status];

    private static Verb Status => Displays.Show(
        Family.IPv4, "ssh server status", "Show where the SSH server listens, and its host key",
        (state, _) => new StatusRow(
            state.Settings.Logins.IsServing, state.Settings.Logins.Ssh,
                (state.Facts.Find(new(ItemKind.HostKey)) as HostKeyFact)?.Fingerprint()),
        (page, row) => page.Add($"""
             Stelnet server: {(row.IsServing ? "Enable" : row.Settings.IsEnabled ? "Enable, but no user could log in" : "Disable")}
             SSH server address: {row.Settings.Address}, port: {row.Settings.Port}
             SSH authentication-timeout: {row.Settings.TimeToLogIn.TotalSeconds} second(s)
             SSH authentication retries: {row.Settings.Attempts} time(s)
             SSH idle-timeout: {row.Settings.IdleTime.TotalMinutes} minute(s)
             Host key: {row.HostKey ?? "None"}
            """));

    /// <summary>Null unless the line opens a user's view.</summary>
    public static string? OpenedBy(Line line) => line.Setting.Opens == UserView ? NameIn(line.Arguments) : null;

    private static string NameIn(Arguments line) => line.Get<string>("user");

    private static IEnumerable<Setting> Server()
    {
        var ssh = (Logins with { Prefix = "ssh server" }).Part<SshSettings>((all, _, change) => all with { Ssh = change(all.Ssh) });
        yield return ssh.Switch("enable", "Run the SSH server on the active MPU", all => all with { IsEnabled = true });
        yield return ssh.Set("listen <address:own-address>", "Listen on this address of the MPU's host, or on all with 0.0.0.0 or ::",
            "127.0.0.1", (all, a) => all with { Address = a.Get<Address>("address") });
        yield return ssh.Set("port <port:1..65535>", "Set the SSH server's port", "22", (all, a) => all with { Port = a.Number("port") });
        yield return ssh.Set("authentication-retries <attempts:1..5>", "Set how many wrong passwords end a connection", "3",
            (all, a) => all with { Attempts = a.Number("attempts") });
        yield return ssh.Set("authentication-timeout <seconds:1..120>", "Set how long a client has to log in", "60",
            (all, a) => all with { TimeToLogIn = a.Seconds("seconds") });
        yield return ssh.Set("idle-timeout <minutes:0..35791>", "End a session that is idle for this long; 0 for never", "10",
            (all, a) => all with { IdleTime = TimeSpan.FromMinutes(a.Number("minutes")) });
        yield return Logins.List(
            "ssh user <user:user> service-type { all | stelnet } authentication-type { password | publickey | any }",
            "ssh user <user:user>", "Let a local user log in only by a password, or only by a key", (all, lines) => all with
            {
                Proofs = lines.Where(a => !a.Has("any"))
                    .ToImmutableDictionary(NameIn, a => a.Has("password") ? Proof.Password : Proof.PublicKey),
            });
    }

    private static IEnumerable<Setting> Users()
    {
        yield return Logins.Open("local-user <user:user>", "Add a user who may log in", UserView,
            (all, a) => all with { Users = all.Users.SetItem(NameIn(a), new()) }) with
        {
            Syntax = "local-user <user:user> [ class manage ]",
            Undo = "local-user <user:user> [ class manage ]",
            Expand = (line, _) => line.Form.IsUndo ? null : $"local-user {NameIn(line.Arguments)} class manage",
            Limit = MaxUsers,
        };
        var user = Logins.Part<LocalUser>((all, a, change) =>
            all with { Users = all.Users.SetItem(NameIn(a.Opener!), change(all.Users[NameIn(a.Opener!)])) }) with
        {
            View = UserView,
        };
        yield return user.Set("password { hash <hashed:word-200> | simple <password:word-63> }",
            "Set the password, which is kept only as a hash",
            "none", (own, a) => own with { Password = HashIn(a) }) with
        {
            Expand = (line, earlier) => line.Arguments.ValueOf("password") is string plain
                ? $"password hash {(earlier.Select(HashIn).FirstOrDefault(hash => hash!.Fits(plain)) ?? PasswordHash.Of(plain)).Text}"
                : null,
            Refusal = a =>
                HashIn(a) is null ? "Fabric did not write this hash, and cannot check it. Give the password with 'simple'." : null,
            IsLacking = a => a.ValueOf("hashed") is not null && HashIn(a) is null,
        };
        yield return user.List($"authorized-key {{ {PublicKeys.Types} }} <key:word-900> [ <comment:text-100> ]",
            $"authorized-key [ {{ {PublicKeys.Types} }} <key:word-900> ]", "Let the user log in by this line of an OpenSSH .pub file",
            (own, lines) => own with { Keys = [.. lines.Select(a => a.Get<string>("key"))] }) with
        {
            Refusal = a => PublicKeys.WhyUnusable(a.Captures[1].Text, a.Get<string>("key")),
            Limit = MaxKeys,
        };
        yield return user.Switch("service-type { ssh | telnet | terminal | ftp | http | https } *", "Let the user log in by SSH",
            own => own with { MayUseSsh = true }) with
        {
            Undo = "service-type [ ssh ]",
            Expand = (line, _) => line.Form.IsUndo ? null : "service-type ssh",
            Notice = a => a.Has("service-type") && !a.Has("ssh") ? "Fabric has only SSH." : null,
        };
        yield return user.Switch($"{Role} network-admin", "Let the user change things, and not only look",
            own => own with { IsAdmin = true })
            .Or("network-admin", "level-15");
        yield return user.Shorthand($"{Role} network-operator", "Let the user look, as every user may", (_, _) => []);
    }

    private static PasswordHash? HashIn(Arguments line) => line.ValueOf("hashed") is string text ? PasswordHash.Parse(text) : null;

    private sealed record StatusRow(bool IsServing, SshSettings Settings, string? HostKey);
}
