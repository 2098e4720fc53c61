using System.Runtime.InteropServices;
using Fabric.Dataplane.Linux;

namespace Fabric.Tests.Support;

/// <summary>What a test needs of the machine. Where one is missing, the test is skipped with the reason.</summary>
[Flags]
public enum Needs
{
    None = 0,
    Root = 1,

    /// <summary>Root, libbpf, and a kernel that the forwarder runs on.</summary>
    Ebpf = 2,
    Iproute2 = 4,

    /// <summary>The compiler that made the committed object, and the headers that it needs.</summary>
    Clang = 8,
    Tshark = 16,
    Frr = 32,
    Tcpdump = 64,
    Ethtool = 128,
    Ping = 1024,
    OpenSsh = 1 << 11,
    Netmiko = 1 << 12,
    Chromium = 1 << 13,
    Postgres = 1 << 16,
    Faketime = 1 << 17,
    Prometheus = 1 << 22,
    Snmptrapd = 1 << 27,

    /// <summary>The guides, labs and command lists beside the checkout, which are not part of the project.</summary>
    Reference = 1 << 28,

    /// <summary>Enough to run a chassis in network namespaces.</summary>
    Namespaces = Root | Ebpf | Iproute2,
}

internal static class MissingNeeds
{
    public static string Faketime { get; } = Path.Combine(
        "/usr/lib", RuntimeInformation.OSArchitecture is Architecture.Arm64 ? "aarch64-linux-gnu" : "x86_64-linux-gnu",
        "faketime/libfaketimeMT.so.1");

    public static string Describe(Needs needs) => Enum.GetValues<Needs>()
        .Where(need => needs.HasFlag(need))
        .Select(WhyMissing)
        .FirstOrDefault(reason => reason is not null);

    private static string WhyMissing(Needs need) => need switch
    {
        Needs.Root => Environment.IsPrivilegedProcess ? null : "Needs root.",
        Needs.Ebpf => LinuxPlatform.WhyUnavailable(),
        Needs.Iproute2 => Package("iproute2", "ip"),
        Needs.Clang => Package("clang-14", "clang-14") ?? Package("llvm-14", "llvm-objdump-14")
            ?? Package("libbpf-dev", "/usr/include/bpf/bpf_helpers.h"),
        Needs.Tshark => Package("tshark", "tshark"),
        Needs.Frr => Package("frr", "/usr/lib/frr/pimd"),
        Needs.Tcpdump => Package("tcpdump", "tcpdump"),
        Needs.Ethtool => Package("ethtool", "ethtool"),
        Needs.Ping => Package("iputils-ping", "ping"),
        Needs.OpenSsh => Package("openssh-client", "ssh"),
        Needs.Netmiko => Package("python3-netmiko", "/usr/lib/python3/dist-packages/netmiko/__init__.py"),
        Needs.Chromium => Package("chromium", "chromium"),
        Needs.Postgres => PostgresServer.Programs is null ? "Needs initdb, from the package postgresql." : null,
        Needs.Prometheus => Package("prometheus", "prometheus") ?? Package("prometheus", "promtool"),
        Needs.Faketime => Package("libfaketime", Faketime),
        Needs.Snmptrapd => Package("snmptrapd", TrapReceiver.Program),
        Needs.Reference => Directory.Exists(Repository.ReferencePathOf("guides")) ? null : "Needs the reference material in ../shared.",
        _ => null,
    };

    private static string Package(string package, string file) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "").Split(':').Any(folder => File.Exists(Path.Combine(folder, file)))
            ? null
            : $"Needs {file}, from the package {package}.";
}
