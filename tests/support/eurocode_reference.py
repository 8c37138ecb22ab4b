"""The study's limit state for one situation, as the general methods take it."""


def limit_state(member, z):
    a_Q, a_G = member.a_Q, member.a_G

    def g(theta_R, R, theta_E, G, P, theta_Q, Q):
        load = (1 - a_Q) * (a_G * G + (1 - a_G) * P) + a_Q * theta_Q * Q
        return z * theta_R * R - theta_E * load

    return g
