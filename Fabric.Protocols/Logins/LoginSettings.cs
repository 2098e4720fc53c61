using System.Collections.Immutable;

namespace Fabric.Protocols.Logins;

/// <summary>The SSH server, and who may log in.</summary>
internal sealed record LoginSettings
{
    public SshSettings Ssh { get; init; } = new();

    public ImmutableDictionary<string, LocalUser> Users { get; init; } = [];

    /// <summary>The users whom <c>ssh user</c> holds to one way of proving who they are.</summary>
    public ImmutableDictionary<string, Proof> Proofs { get; init; } = [];

    /// <summary>A server that could let nobody in does not listen, so loading another router's file opens no port.</summary>
    public bool IsServing => Ssh.IsEnabled && Users.Keys.Any(name => PasswordOf(name) is not null || KeysOf(name).Count > 0);

    /// <summary>Null unless that user may log in by a password.</summary>
    public PasswordHash? PasswordOf(string name) => Allows(name, Proof.Password)?.Password;

    public ValueList<string> KeysOf(string name) => Allows(name, Proof.PublicKey)?.Keys ?? [];

    private LocalUser? Allows(string name, Proof proof) =>
        Users.GetValueOrDefault(name) is { MayUseSsh: true } user && Proofs.GetValueOrDefault(name, proof) == proof ? user : null;
}

internal enum Proof
{
    Password,
    PublicKey,
}

internal sealed record SshSettings
{
    public bool IsEnabled { get; init; }

    public Address Address { get; init; } = Address.Read([127, 0, 0, 1]);

    public int Port { get; init; } = 22;

    /// <summary>The wrong passwords that end a connection.</summary>
    public int Attempts { get; init; } = 3;

    public TimeSpan TimeToLogIn { get; init; } = TimeSpan.FromSeconds(60);

    /// <summary>Zero for no limit.</summary>
    public TimeSpan IdleTime { get; init; } = TimeSpan.FromMinutes(10);
}

internal sealed record LocalUser
{
    public bool MayUseSsh { get; init; }

    public bool IsAdmin { get; init; }

    public PasswordHash? Password { get; init; }

    /// <summary>In base64, as in an OpenSSH public key file.</summary>
    public ValueList<string> Keys { get; init; }
}
