using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Fabric.Node.Chassis;
using Fabric.Node.Ssh;
using Fabric.Node.Terminal;
using Fabric.Protocols.Chassis;
using Fabric.Protocols.Commands;
using Fabric.Tests.Node.Chassis;
using Fabric.Tests.Support;

namespace Fabric.Tests.Node.Ssh;

/// <summary>Other people's clients, at a chassis of real processes on loopback.</summary>
[Collection(ChassisRig.Collection)]
public sealed class SshTests : IDisposable
{
    private readonly TemporaryFolder home = new();
    private readonly int port = FreePort();
    private ChassisRig rig;

    public void Dispose()
    {
        rig?.Dispose();
        home.Dispose();
    }

    [NeedsFact(Needs.OpenSsh)]
    public void OpenSSH_logs_in_with_each_kind_of_key_and_knows_the_host_after_a_switchover()
    {
        var run = Start(isRedundant: true, $"""
            local-user ada
             service-type ssh
             authorization-attribute user-role network-admin
             authorized-key {NewKey("ed25519")}
             authorized-key {NewKey("rsa")}
            local-user grace
             service-type ssh
             authorized-key {NewKey("ecdsa")}
            """);
        var (status, output) = Ssh("ada", "ed25519", ["-tt"], "sys\npim\ntimer hello 7\nreturn\nsave force\ndisplay pim interface\nquit\n");
        Assert.True(status == 0, output);
        Assert.Contains("-pim]timer hello 7\r\n", output);
        Assert.Contains(" timer hello 7\n", rig.Directory.Startup);
        Assert.Equal((1, true), Has("Permission denied.", Ssh("grace", "ecdsa", [], "sys\nundo pim\n")));
        Assert.Equal((255, true), Has("Permission denied (", Ssh("ada", "ecdsa", ["display version"])));
        Assert.Equal(255, Ssh("ada", "rsa", ["-W", $"127.0.0.1:{port}"]).Status);
        var fingerprint = Run("ssh-keygen", ["-lf", home.PathOf("known")]).Output.Split(' ')[1];

        ChassisRig.Send(rig.Cards.Single(card => card.State is CardState.Active), Signal.Kill);
        rig.Await("the other MPU listens", () => run.Errors.Split("SSH server listens").Length > 2);
        (status, output) = Ssh("ada", "rsa", ["-o", "StrictHostKeyChecking=yes", "display ssh server status ; display logbuffer"]);
        Assert.True(status == 0, output);
        Assert.Contains($"Host key: {fingerprint}\n", output);
        Assert.Contains("refused ada from 127.0.0.1: no key was proved", run.Errors);
        Assert.Contains("ada from 127.0.0.1 added 'timer hello 7' in pim", output);

        static (int, bool) Has(string words, (int Status, string Output) result) => (result.Status, result.Output.Contains(words));
    }

    [NeedsFact(Needs.Netmiko | Needs.OpenSsh)]
    public void Netmiko_configures_and_saves_and_no_wrong_proof_lets_anyone_in()
    {
        var run = Start(isRedundant: false, $"""
            local-user ada class manage
             password simple open-sesame
             service-type ssh
             authorization-attribute user-role network-admin
             authorized-key {NewKey("ecdsa")}
            """);
        var (status, output) = Run("/usr/bin/python3", ["-W", "ignore", "-"], $$"""
            import logging, netmiko, paramiko
            logging.disable()

            def tries(*proofs):
                with paramiko.Transport(("127.0.0.1", {{port}})) as link:
                    link.start_client(timeout=120)
                    link.auth_timeout = 120
                    for proof in proofs:
                        try:
                            (link.auth_password if isinstance(proof, str) else link.auth_publickey)("ada", proof)
                            return True
                        except (paramiko.SSHException, EOFError, OSError):
                            pass
                    try:
                        return bool(link.open_session(timeout=5))
                    except (paramiko.SSHException, EOFError, OSError):
                        return False

            router = netmiko.ConnectHandler(
                device_type="hp_comware", host="127.0.0.1", port={{port}}, username="ada", password="open-sesame", timeout=120)
            router.send_config_set(["pim", "static-rp 10.0.0.9"])
            print(router.save_config())
            print(router.send_command("display current-configuration | include static-rp"))
            print(router.send_command("display pim rp-info"))
            router.disconnect()

            key = paramiko.ECDSAKey.from_private_key_file("{{home.PathOf("ecdsa")}}")
            print("own key:", tries(key))
            key.sign_ssh_data = paramiko.ECDSAKey.generate().sign_ssh_data
            print("another key's signature:", tries(key))
            print("third try:", tries("a", "b", "open-sesame"))
            print("fourth try:", tries("a", "b", "c", "open-sesame"))
            print("after ten wrong:", any(tries("a", "b", "c") for _ in range(2)) or tries("open-sesame"))
            """);
        Assert.True(status == 0, output);
        Assert.Contains("Saved the current configuration successfully.", output);
        Assert.Contains(" static-rp 10.0.0.9\n", rig.Directory.Startup);
        Assert.Matches(@"(?s)static-rp 10\.0\.0\.9.*RP.*10\.0\.0\.9", output);
        Assert.EndsWith("own key: True\nanother key's signature: False\nthird try: True\nfourth try: False\nafter ten wrong: False\n",
            output);
        Assert.Contains("refused ada from 127.0.0.1: wrong password", run.Errors);
        Assert.DoesNotContain("open-sesame", run.Errors + rig.Directory.Startup);
    }

    [Fact]
    public void An_address_may_try_again_after_a_minute_and_holds_up_no_other()
    {
        var time = new Fabric.Node.Simulation.Simulator(1);
        var lockout = new Lockout(time);
        Assert.Equal(Enumerable.Range(1, 11), Enumerable.Range(1, 11).Select(_ => lockout.Count("a")).ToList());
        Assert.Equal(1, lockout.Count("b"));
        time.RunFor(Lockout.Period);
        Assert.Equal(1, lockout.Count("a"));
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    private static (int Status, string Output) Run(string program, string[] arguments, string input = "")
    {
        using var process = Process.Start(new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        });
        var (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        process.StandardInput.Write(input);
        process.StandardInput.Close();
        if (!process.WaitForExit(ChassisRig.Patience)) process.Kill();
        process.WaitForExit();
        return (process.ExitCode, errors.Result + output.Result);
    }

    private FabricProcess Start(bool isRedundant, string users)
    {
        rig = ChassisRig.InMemory(isRedundant);
        var run = rig.Run(isRedundant ? ["--redundant"] : []);
        using var console = new ConsoleClient(rig.State);
        var reply = console.Execute(new("", $"{users}\nssh server port {port}\nssh server enable", ShellMode.Configure));
        Assert.True(reply.Ok, reply.Output);
        rig.Await("the server listens", () => run.Errors.Contains($"SSH server listens on 127.0.0.1:{port}"));
        return run;
    }

    private string NewKey(string type)
    {
        Run("ssh-keygen", ["-q", "-t", type, "-N", "", "-C", "a key", "-f", home.PathOf(type)]);
        return File.ReadAllText(home.PathOf($"{type}.pub")).Trim();
    }

    private (int Status, string Output) Ssh(string user, string key, string[] arguments, string input = "") => Run(
        "ssh",
        [
            "-F", "none", "-p", $"{port}", "-i", home.PathOf(key), "-o", "IdentitiesOnly=yes", "-o", "IdentityAgent=none", "-o",
                "BatchMode=yes",
            "-o", $"UserKnownHostsFile={home.PathOf("known")}",
            .. File.Exists(home.PathOf("known")) ? (string[])[] : ["-o", "StrictHostKeyChecking=accept-new"],
            $"{user}@127.0.0.1", .. arguments,
        ],
        input);
}
