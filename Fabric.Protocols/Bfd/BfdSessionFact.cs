using Fabric.Protocols.Bfd.Wire;

namespace Fabric.Protocols.Bfd;

/// <summary>A session, in its state since that time. It holds no running timer, so steady packets change nothing.</summary>
internal sealed record BfdSessionFact(InterfaceName Interface, Address Source, Address Peer, Instant Since, BfdSession Session) : Fact
{
    public override ItemKey Key => new(ItemKind.BfdSession, Interface, Peer);

    public override Protocol Protocol => Peer.Family.Bfd;

    public static BfdSessionFact Read(Unpacker from) =>
        new(from.Interface(), from.Address(), from.Address(), from.Instant(), new((uint)from.Number(), BfdTimers.Read(from))
        {
            State = (SessionState)from.Byte(),
            Diagnostic = (Diagnostic)from.Byte(),
            RemoteDiscriminator = (uint)from.Number(),
            RemoteState = (SessionState)from.Byte(),
            RemoteDemands = from.Flag(),
            Remote = BfdTimers.Read(from),
            Superseded = from.Flag() ? BfdTimers.Read(from) : null,
        });

    public override void Write(Packer packer)
    {
        packer.Interface(Interface).Address(Source).Address(Peer).Instant(Since).Number(Session.LocalDiscriminator);
        Session.Advertised.Write(packer);
        packer.Byte((byte)Session.State).Byte((byte)Session.Diagnostic);
        packer.Number(Session.RemoteDiscriminator).Byte((byte)Session.RemoteState).Flag(Session.RemoteDemands);
        Session.Remote.Write(packer);
        packer.Flag(Session.Superseded is not null);
        Session.Superseded?.Write(packer);
    }

    public override bool Changes(Fact earlier) => Session.State != ((BfdSessionFact)earlier).Session.State;
}
